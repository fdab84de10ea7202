/** `diff.submodule=log`: the commits that a submodule lost and gained, in place of its two ids. */
import { printable } from "../../base/text.ts";
import { subjectOf } from "../../format/object/message.ts";
import { mergeBases } from "../../history/walk/ancestry.ts";
import { CommitCache } from "../../history/walk/commit_cache.ts";
import { log } from "../../ops/log.ts";
import type { FileDiff } from "../../ops/shared/diff/types.ts";
import { openSubmodule } from "../../ops/shared/submodule/submodule.ts";
import { type DiffWriter, shownId } from "./writer.ts";

export async function printSubmoduleLog(
  writer: DiffWriter,
  { path, before, after, dirty }: FileDiff,
): Promise<void> {
  const { session, write } = writer;
  const { repo, out } = session;
  const title = `Submodule ${session.quote(path)}`;
  if (dirty) write(`${title} contains modified content\n`);
  const [from, to] = [before?.oid, after?.oid];
  if (from === to) return;
  const heading = (dots: string, note: string) =>
    write(`${title} ${shownId(writer, from)}${dots}${shownId(writer, to)}${note}\n`);
  if (!from || !to) return heading("...", from ? " (submodule deleted)" : " (new submodule)");

  using submodule = repo.worktree === undefined ? undefined : openSubmodule(repo, path);
  if (!submodule || ![from, to].every((oid) => submodule.objects.has(oid))) {
    return heading("...", " (commits not present)");
  }
  const bases = await mergeBases(CommitCache.of(submodule), from, to);
  if (bases.includes(to)) heading("..", " (rewind):");
  else heading(bases.includes(from) ? ".." : "...", ":");
  const commits = log(submodule, { revisions: [`${from}...${to}`], firstParent: true });
  for await (const { left, message } of commits) {
    const line = `  ${left ? "<" : ">"} ${printable(subjectOf(message))}`;
    write(`${out.paint(left ? "diff.old" : "diff.new", line)}\n`);
  }
}
