/** Each tool's main job, and what real git must find afterwards. */
import { lintStaged } from "./lint_staged.ts";
import type { Workspace } from "./workspace.ts";

const REMOTE = "git -C ../remote.git";

export const SCENARIOS: Readonly<Record<string, (workspace: Workspace) => Promise<void>>> = {
  async "npm-version"(workspace): Promise<void> {
    await workspace.tool("npm version minor -m 'Release %s'; git push --follow-tags");
    await workspace.expect(
      `${REMOTE} describe main; ${REMOTE} show --format=%s --name-only main; git status -s`,
      "v1.1.0\nRelease 1.1.0\n\npackage.json",
    );
    await workspace.real("echo more >>index.js");
    await workspace.tool("npm version patch 2>&1 | grep 'not clean'");
    await workspace.real("git tag -am next v3.0.0 $(git commit -qam next; git rev-parse HEAD)");
    await workspace.tool("npm version from-git --no-git-tag-version");
    await workspace.expect("node -p 'require(`./package.json`).version'", "3.0.0");
  },

  async "npm-install"(workspace): Promise<void> {
    await workspace.real(`
      release() { echo "module.exports = $1" >index.js; git commit -qam $1; }
      release 2; git tag -am two v1.2.0; release 3; git branch side; release 4; release 5
      git push -q --tags origin main side`);
    const unnamed = await workspace.real("git rev-parse HEAD~");
    const wanted = { "": 5, "#semver:^1": 2, "#side": 3, [`#${unnamed}`]: 4 };
    for (const [suffix, value] of Object.entries(wanted)) {
      await workspace.tool(`
        mkdir ../user${value}; cd ../user${value}; echo {} >package.json
        npm install --allow-git=all "git+$URL${suffix}"`);
      await workspace.expect(`cd ../user${value}; node -p 'require("sample")'`, `${value}`);
    }
  },

  async "gh-pages"(workspace): Promise<void> {
    const files = `${REMOTE} ls-tree -r --name-only gh-pages; ${REMOTE} rev-list --count gh-pages`;
    await workspace.real("mkdir -p dist/css; echo 1 >dist/index.html; echo 1 >dist/css/old.css");
    await workspace.tool("gh-pages -d dist");
    // gh-pages leaves the dotfiles of the branch that it started from.
    await workspace.expect(files, ".gitignore\ncss/old.css\nindex.html\n1");
    await workspace.real("mv dist/css/old.css dist/new.css");
    await workspace.tool("gh-pages -d dist --tag site; gh-pages -d dist");
    await workspace.expect(`${files}; ${REMOTE} tag`, ".gitignore\nindex.html\nnew.css\n2\nsite");
    await workspace.tool("gh-pages -d dist --no-history");
    await workspace.expect(files, ".gitignore\nindex.html\nnew.css\n1");
  },

  async "release-it"(workspace): Promise<void> {
    const release = "release-it minor --ci --no-npm.publish";
    await workspace.tool(release);
    await workspace.real("echo more >>index.js");
    await workspace.tool(`${release} 2>&1 | grep 'must be clean'`);
    await workspace.real("git commit -qam 'Add more'");
    await workspace.tool(`${release} >../output; grep '^\\* Add more (' ../output`);
    await workspace.expect(
      `${REMOTE} log --format=%s%d main; git status -s`,
      "Release 1.2.0 (HEAD -> main, tag: 1.2.0)\nAdd more\nRelease 1.1.0 (tag: 1.1.0)\nfirst",
    );
  },

  "lint-staged": lintStaged,

  async "husky"(workspace): Promise<void> {
    await workspace.tool(`
      husky init
      echo 'git diff --cached --name-only >../seen; test ! -e ../veto' >.husky/pre-commit
      echo 'echo checked >>"$1"' >.husky/commit-msg
      git add -A; touch ../veto
      if git commit -m vetoed; then exit 1; fi
      rm ../veto; git commit -m hooks`);
    await workspace.expect(
      "git config core.hooksPath; cat ../seen; git log --format=%s; git status -s",
      ".husky/_\n.husky/commit-msg\n.husky/pre-commit\npackage.json\nhooks checked\nfirst",
    );
  },

  async "changesets"(workspace): Promise<void> {
    await workspace.tool("changeset init");
    await workspace.real(`
      sed -i.old 's/"commit": false/"commit": true/' .changeset/config.json; rm .changeset/*.old
      git add .; git commit -qm changesets; git push -q; git switch -qc topic
      printf '%s\\n' --- 'sample: minor' --- 'Add more' >.changeset/more.md; echo more >>index.js
      git add .; git commit -qm more`);
    await workspace.tool("changeset status --since=main --output=../status.json");
    await workspace.expect("node -p 'require(`../status.json`).releases[0].newVersion'", "1.1.0");
    // As in CI, the clone is shallow, so the commit that added the changeset must be fetched.
    const added = await workspace.real(`
      git rev-parse --short=7 HEAD; git commit -q --allow-empty -m later
      git push -q origin topic:main`);
    await workspace.tool(`
      git clone --depth 1 "$URL" ../ci; cd ../ci
      changeset version; changeset tag; git push --follow-tags`);
    await workspace.expect(
      `${REMOTE} describe main; ${REMOTE} show main:CHANGELOG.md | grep more`,
      `v1.1.0\n- ${added}: Add more`,
    );
  },

  async "simple-git"(workspace): Promise<void> {
    await workspace.tool(`node '${import.meta.dirname}/simple_git.cjs'`);
    await workspace.expect(
      `${REMOTE} log --format=%s --first-parent main; ${REMOTE} tag; ${REMOTE} fsck`,
      "Merge branch 'topic'\nAdd a file\nfirst\nv1",
    );
  },
};
