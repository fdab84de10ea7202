// The benchmark's commands for isomorphic-git, used as its documentation advises: a shared cache,
// one batched add, and statusMatrix. Plain JavaScript, because Node runs it.
import fs from "node:fs";
import nodeHttp from "node:http";
import process from "node:process";
import git from "isomorphic-git";
import http from "isomorphic-git/http/node";

// Node's own agent hangs up on a server that is busy for five seconds.
nodeHttp.globalAgent = new nodeHttp.Agent({ keepAlive: true });

const [command, ...args] = process.argv.slice(2);
const repo = { fs, dir: ".", cache: {} };
const { GIT_AUTHOR_NAME: name, GIT_AUTHOR_EMAIL: email, GIT_AUTHOR_DATE: date } = process.env;
const author = { name, email, timestamp: parseInt(date), timezoneOffset: 0 };

const commands = {
  async snapshot() {
    await git.init({ ...repo, defaultBranch: "main" });
    await git.add({ ...repo, filepath: ".", parallel: true });
    await git.commit({ ...repo, message: args[1], author });
    await git.push({ ...repo, http, url: args[0], ref: "main" });
  },
  clone: () => git.clone({ ...repo, http, url: args[0], dir: args[1] }),
  async status() {
    for (const [path, ...states] of await git.statusMatrix(repo)) {
      if (states.some((state) => state !== 1)) console.log(path);
    }
  },
};

await commands[command]();
