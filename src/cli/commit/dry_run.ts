/** `commit --dry-run`, which prints a status in place of committing. */
import { type PreviewCommitOptions, withPreview } from "../../ops/preview_commit.ts";
import type { Session } from "../session.ts";
import { isCommittable } from "../status/long.ts";
import { chooseFormat, type FormatFlags, printStatus } from "../status/print.ts";

/** Returns the exit code: 1 if there would be nothing to commit. */
export async function printDryRun(
  session: Session,
  options: PreviewCommitOptions,
  flags: FormatFlags,
  verbosity: number,
): Promise<number> {
  const format = chooseFormat(session, flags, false);
  return await withPreview(session.repo, options, async (status, indexFile) => {
    const patch = { verbosity, indexFile, amend: options.amend };
    await session.report(status, () => printStatus(session, status, format, patch));
    return isCommittable(status) ? 0 : 1;
  });
}
