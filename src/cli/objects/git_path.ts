/** `rev-parse --git-path` and `--show-superproject-working-tree`, which hook installers ask for. */
import { dirname, isAbsolute } from "@std/path";
import { hasCode } from "../../base/error.ts";
import { Mode } from "../../format/object/tree.ts";
import { readIndex } from "../../store/index/io.ts";
import { Repository, withoutRepository } from "../../store/repository.ts";
import { pathBelow, withSlashes } from "../../system/paths.ts";

/** What linked worktrees share, and the exceptions below that: see gitrepository-layout(5). */
const SHARED =
  /^(branches|common|config|hooks|info|logs|lost-found|objects|packed-refs|refs|remotes|rr-cache|shallow|worktrees)(\/|$)/;
const UNSHARED =
  /^(logs\/HEAD|info\/sparse-checkout|(logs\/)?refs\/(bisect|rewritten|worktree))(\/|$)/;

/** Where the file `name` of the git directory is. `dirs` are spelled as the answer is to be. */
export function gitPath(
  { config, context: { env } }: Repository,
  name: string,
  dirs: { gitDir: string; commonDir: string; top: string },
): string {
  const [, first, rest] = /^([^/]*)(.*)$/s.exec(name)!;
  const moved = first === "hooks"
    ? config.path("core.hooksPath")
    : first === "objects"
    ? env.GIT_OBJECT_DIRECTORY
    : name === "index" && env.GIT_INDEX_FILE;
  if (moved) return (isAbsolute(moved) ? "" : dirs.top) + moved + rest;
  const directory = SHARED.test(name) && !UNSHARED.test(name) ? dirs.commonDir : dirs.gitDir;
  return directory === "." ? name : `${directory}/${name}`;
}

/** The worktree of the repository that has this one as a submodule, if any. */
export async function superprojectWorktree(repo: Repository): Promise<string | undefined> {
  const { worktree, context } = repo;
  if (worktree === undefined) return undefined;
  try {
    using outer = Repository.discover(withoutRepository(context).with({ cwd: dirname(worktree) }));
    const path = outer.worktree && pathBelow(outer.worktree, worktree);
    const entries = path ? (await readIndex(outer)).stagesOf(path) : [];
    return entries[0]?.mode === Mode.gitlink ? withSlashes(outer.worktree!) : undefined;
  } catch (error) {
    if (hasCode(error, "not_a_repository")) return undefined;
    throw error;
  }
}
