/** The two sides of `diff --no-index`. */
import { dirname, resolve } from "@std/path";
import { diffPathsIn } from "../../ops/diff_paths.ts";
import { type DiffHost, hostWithoutIndex } from "../../ops/shared/diff/host.ts";
import type { DiffSettings, FileDiff } from "../../ops/shared/diff/types.ts";
import { pathBelow, realPath } from "../../system/paths.ts";
import { usageError } from "../flags.ts";
import type { Session } from "../session.ts";

/** What `diff` compares. */
export interface Comparison {
  host?: DiffHost;
  /** What `diff.mnemonicPrefix` calls the sides. */
  mnemonics?: readonly [string, string];
  files(settings: DiffSettings): AsyncGenerator<FileDiff>;
}

export async function comparePaths(session: Session, args: readonly string[]): Promise<Comparison> {
  if (args.length !== 2) throw usageError("--no-index compares two paths");
  const input = args.includes("-") && await session.readStdin();
  const [from, to] = args.map((path) => path === "-" && input || path);
  const host = hostWithoutIndex({ repo: session.repoIfSupported, context: session.context });
  const files = (settings: DiffSettings) => diffPathsIn(host, { ...settings, from, to });
  return { host, mnemonics: ["1/", "2/"], files };
}

export function leavesWorktree({ repo: { worktree }, context }: Session, path: string): boolean {
  const absolute = resolve(context.cwd, path);
  const places = [absolute, realPath(dirname(absolute)), realPath(absolute)];
  return worktree !== undefined &&
    places.every((it) => !it || pathBelow(worktree, it) === undefined);
}
