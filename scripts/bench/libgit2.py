"""The main job with libgit2, through pygit2, in one process: the directory goes to a URL."""
import os
import sys

import pygit2

url, message = sys.argv[1:]
seconds = int(os.environ["GIT_AUTHOR_DATE"].split()[0])
author = pygit2.Signature(os.environ["GIT_AUTHOR_NAME"], os.environ["GIT_AUTHOR_EMAIL"], seconds, 0)

repo = pygit2.init_repository(".", initial_head="main")
index = repo.index
index.add_all()
index.write()
repo.create_commit("HEAD", author, author, message + "\n", index.write_tree(), [])
repo.remotes.create("origin", url).push(["refs/heads/main"])
