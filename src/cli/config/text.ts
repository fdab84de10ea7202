import { join, resolve } from "@std/path";
import type { ConfigEntry } from "../../store/config/config.ts";
import { pathBelow } from "../../system/paths.ts";
import type { Session } from "../session.ts";

export interface ConfigLayout {
  scope?: boolean;
  origin?: boolean;
  /** Keys alone, or before their values with this between. */
  names?: "only" | "=" | " ";
  nulTerminated?: boolean;
  /** `--file`, which is shown as it was typed. */
  typedFile?: string;
}

export function printConfigEntries(
  session: Session,
  entries: readonly ConfigEntry[],
  layout: ConfigLayout,
): void {
  const { names, nulTerminated } = layout;
  const [tab, between, end] = nulTerminated ? ["\0", "\n", "\0"] : ["\t", names, "\n"];
  for (const { key, value, scope, file } of entries) {
    if (layout.scope) session.out.write(scope + tab);
    if (layout.origin) session.out.write(originOf(session, file, layout) + tab);
    const named = names === "only" || value === null ? key : key + between + value;
    session.out.write((names ? named : value ?? "") + end);
  }
}

function originOf(session: Session, file: string | undefined, layout: ConfigLayout): string {
  if (file === undefined) return "command line:";
  const { typedFile, nulTerminated } = layout;
  const isTyped = typedFile !== undefined && resolve(session.context.cwd, typedFile) === file;
  const shown = isTyped ? typedFile : shortPath(session, file);
  return `file:${nulTerminated ? shown : session.quote(shown)}`;
}

/** Git shows the repository's own files from the top of the worktree. */
function shortPath({ repoIfAny: repo, context }: Session, file: string): string {
  if (!repo || pathBelow(repo.gitDir, file) === undefined) return file;
  const top = repo.worktree ?? context.cwd;
  return repo.gitDir === top || repo.gitDir === join(top, ".git") ? pathBelow(top, file)! : file;
}
