/**
 * `snap` is add, commit and push in one step. run.ts has the steps in order, which share a job.ts.
 * checks.ts refuses what cannot work, target.ts chooses the remote branch (location.ts compares
 * URLs), stage.ts stages and commit.ts commits. push.ts then tries until the push lands: it reads
 * the remote (remote_state.ts), decides what to send (plan.ts, from what provenance.ts knows of
 * each commit's origin) and, if the branch has moved, rebases the user's commits in memory
 * (replay.ts). It looks at their files (inspect.ts), and sends them with the tag of new_tag.ts.
 * follow_tags.ts pushes other tags last.
 *
 * `--init` first makes the repository (init.ts), names its remote (origin.ts) and gives it the
 * remote's branch (adopt.ts). A dry run takes the same steps in temporary files (shared/scratch.ts).
 *
 * @module
 */
import { resolve } from "@std/path";
import { GitsnapError } from "../base/error.ts";
import type { Repository } from "../store/repository.ts";
import { Context, type ContextOptions } from "../system/context.ts";
import { openIn } from "./open.ts";
import { runSnap } from "./snap/run.ts";
import type { SnapOptions, SnapResult } from "./snap/types.ts";

/**
 * Stages, commits if anything changed, and pushes. When another push came first, the user's own
 * commits are made again on top of it, and none that the remote has dropped. It never forces: if
 * they do not fit there it fails with `conflict`, and leaves them as they were.
 *
 * `source` is an open repository, or a directory, to which the context options then apply. With
 * `init` the directory need not be a repository yet.
 */
export async function snap(
  source: Repository | string,
  options: SnapOptions & ContextOptions = {},
): Promise<SnapResult> {
  using held = new DisposableStack();
  if (typeof source === "string") {
    const context = new Context({ ...options, cwd: resolve(options.cwd ?? ".", source) });
    if (options.init) return await (await import("./snap/init.ts")).initAndSnap(context, options);
    source = held.use(openIn(context));
  } else if (options.init) {
    throw new GitsnapError("invalid_argument", "'init' takes a directory, not an open repository");
  }
  if (!options.dryRun) return await runSnap(source, options);
  const { scratchRepository } = await import("./shared/scratch.ts");
  return await runSnap(scratchRepository(held, source), options);
}
