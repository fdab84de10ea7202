import { hasCode } from "../../base/error.ts";
import { counted } from "../../base/plural.ts";
import { printable } from "../../base/text.ts";
import { dateFormatter } from "../../format/date/display.ts";
import type { Oid } from "../../format/hash.ts";
import { subjectOf } from "../../format/object/message.ts";
import { Mode } from "../../format/object/tree.ts";
import { type Change, diffTrees } from "../../history/diff/trees.ts";
import type { CommitResult } from "../../ops/shared/commit/make.ts";
import { ShortIds } from "../../store/objects/abbrev.ts";
import type { Objects } from "../../store/objects/objects.ts";
import type { DiffFormat } from "../diff/flags.ts";
import type { Session } from "../session.ts";

/** Past these limits a summary counts only files: to count lines it would read every blob again. */
const MAX_COUNTED_FILES = 1000;
const MAX_COUNTED_BYTES = 32 * 1024 * 1024;

/** Prints the summary of a new commit. `showsDate` is for an author date that was set or reused. */
export async function printCommitSummary(
  session: Session,
  { oid, branch, parents, author, committer, message }: CommitResult,
  showsDate: boolean,
): Promise<void> {
  const { repo, out } = session;
  const label = (branch ?? "detached HEAD") + (parents.length === 0 ? " (root-commit)" : "");
  out.line(printable(`[${label} ${new ShortIds(repo).shorten(oid)}] ${subjectOf(message)}`));
  if (author.name !== committer.name || author.email !== committer.email) {
    out.line(printable(` Author: ${author.name} <${author.email}>`));
  }
  if (showsDate) out.line(` Date: ${dateFormatter("default")(author)}`);
  if (parents.length < 2) await printChanges(session, parents[0], oid, { shortstat: true });
}

/** What changed between two commits, in `format` and then as git's `--summary`. */
export async function printChanges(
  session: Session,
  fromCommit: Oid | undefined,
  toCommit: Oid,
  format: DiffFormat,
): Promise<void> {
  const { repo, out } = session;
  const { objects } = repo;
  try {
    const from = fromCommit && (await objects.readCommit(fromCommit)).tree;
    const changes = await diffTrees(objects, from, (await objects.readCommit(toCommit)).tree);
    if (changes.length === 0) return;
    if (!await isCheapToCount(objects, changes)) {
      return out.line(` ${counted(changes.length, "file")} changed`);
    }
    const { Differ } = await import("../../ops/shared/diff/differ.ts");
    const { DiffPrinter } = await import("../diff/printer.ts");
    const differ = new Differ(repo, { detail: "counts", renames: true });
    const files = differ.describe(await differ.classify(changes));
    await new DiffPrinter(session, { ...format, summary: true }).print(files);
  } catch (error) {
    // The commit is made, so an unsupported diff setting or a missing blob is worth no warning.
    if (!hasCode(error, "unsupported", "missing_object")) throw error;
  }
}

async function isCheapToCount(objects: Objects, changes: readonly Change[]): Promise<boolean> {
  if (changes.length > MAX_COUNTED_FILES) return false;
  let bytes = 0;
  for (const version of changes.flatMap(({ before, after }) => [before, after])) {
    if (version && version.mode !== Mode.gitlink) bytes += (await objects.info(version.oid)).size;
    if (bytes > MAX_COUNTED_BYTES) return false;
  }
  return true;
}
