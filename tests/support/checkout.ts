/** Scenarios for the commands that write the worktree: each is run by git and by gitsnap. */
import { assertEquals } from "@std/assert";
import { assertGitExit, parseCase } from "./exit_code.ts";
import { Sandbox } from "./sandbox.ts";

/** On main. `other` changes, adds and deletes files, and swaps a file and a directory. */
export const TWO_BRANCHES = `
  mkdir dir gone swap .git/info; echo '*.o' > .gitignore
  for f in same edited dir/a dir/b gone/x swap/x file tool; do echo "$f" > $f; done
  git add .; git commit -qm one; git tag v1
  git checkout -qb other
  git rm -qr gone swap file; mkdir file; echo new | tee edited added swap file/x dir/b built.o
  chmod +x tool; ln -s same link; git add -f .; git commit -qm two
  git checkout -q main
`;

/** In a merge of `other` that conflicts in `edited`, and in `gone/x`, which they deleted. */
export const CONFLICT = "echo ours | tee edited gone/x; git commit -qam ours; ! git merge -q other";

const COMPARED_IN_GIT_DIR = /^\.git($|\/(HEAD$|ORIG_HEAD|config$|logs|MERGE_|.*\.lock$))/;

/** Unlike `Dir.state`, this covers reflogs, config, merge state and the cache tree. */
async function snapshot(repo) {
  const files = {};
  const pending = [""];
  for (const directory of pending) {
    for (const { name } of Deno.readDirSync(repo.join(directory))) {
      const path = directory + name;
      if (/^\.git($|\/)/.test(path) && !COMPARED_IN_GIT_DIR.test(path)) continue;
      const { isFile, isSymlink, mode } = Deno.lstatSync(repo.join(path));
      if (isSymlink) files[path] = `-> ${Deno.readLinkSync(repo.join(path))}`;
      else files[path] = `${mode.toString(8)} ${isFile ? repo.read(path) : ""}`;
      if (!isFile && !isSymlink) pending.push(`${path}/`);
    }
  }
  const git = await repo.git("ls-files", "-sv") + (await repo.tryGit("show-ref")).stdout;
  return { files, git, tree: (await repo.tryGit("write-tree")).stdout };
}

/**
 * Defines a test. Each case is a script that prepares a copy of the repository, and the commands
 * that must then have git's effect and output. Every other copy is packed.
 */
export function likeGit(name, setup, cases) {
  Deno.test(name, async () => {
    using box = new Sandbox();
    await box.repo(`${setup}\ncp -a . ../packed; git -C ../packed gc -q`, { name: "loose" });
    for (const [i, [script, ...commands]] of cases.entries()) {
      await box.sh(`for copy in ours-${i} git-${i}; do
        cp -a ${i % 2 ? "packed" : "loose"} $copy; cd $copy; git update-index -q --refresh
        ${script}
        cd ..; done`);
      const [repo, twin] = [box.dir(`ours-${i}`), box.dir(`git-${i}`)];
      for (const command of commands) {
        const { args, code } = parseCase(command.split(" "));
        const [ours, git] = [await repo.tryGitsnap(...args), await twin.tryGit(...args)];
        assertGitExit({ args, code }, git);
        const label = `${script} → ${command}\ngit: ${git.stderr}\ngitsnap: ${ours.stderr}`;
        assertEquals(ours.code, git.code, label);
        assertEquals(await snapshot(repo), await snapshot(twin), label);
        if (git.code === 0) {
          assertEquals(ours.stdout.replaceAll("gitsnap", "git"), git.stdout, label);
        }
      }
    }
  });
}

/** gitsnap must refuse with this error code and leave the repository as it was. */
export async function assertRefused(repo, command, code) {
  const before = await snapshot(repo);
  const { stdout } = await repo.tryGitsnap("--json", ...command.split(" "));
  assertEquals(JSON.parse(stdout).error?.code, code, `${command}: ${stdout}`);
  assertEquals(await snapshot(repo), before, command);
}
