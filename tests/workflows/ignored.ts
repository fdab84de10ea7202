import { basename } from "node:path/posix";
import type { Objects } from "./objects.ts";
import type { State } from "./state.ts";
import { applyEdit } from "./step.ts";

/** Asks git, in a directory that is given the `.gitignore` files of a state that has passed. */
export function isIgnored({ gitDirs, env }: Objects, { files }: State, path: string): boolean {
  const cwd = Deno.makeTempDirSync({ prefix: "gitsnap-ignored-" });
  try {
    for (const [name, file] of files) {
      if (basename(name) !== ".gitignore" || !/^(file|executable) /.test(file)) continue;
      applyEdit(cwd, { path: name, kind: "file", content: file.replace(/^\w+ /, "") });
    }
    const place = [`--git-dir=${gitDirs[0]}`, "--work-tree=."];
    const args = [...place, "check-ignore", "--quiet", "--no-index", `./${path}`];
    return new Deno.Command("git", { args, cwd, env, clearEnv: true }).outputSync().success;
  } finally {
    Deno.removeSync(cwd, { recursive: true });
  }
}
