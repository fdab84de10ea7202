/** The status that `commit` shows: in the editor, and when there is nothing to commit. */
import type { Oid } from "../../format/hash.ts";
import { status, statusOf } from "../../ops/status.ts";
import { readIndex } from "../../store/index/io.ts";
import type { Repository } from "../../store/repository.ts";
import type { Session } from "../session.ts";
import { longStatusLines } from "../status/long.ts";

export async function statusForTemplate(
  session: Session,
  indexFile: string | undefined,
  isAmending: boolean | undefined,
): Promise<string> {
  const { repo } = session;
  if (repo.config.boolean("commit.status") === false) return "";
  const base = await baseOfCommit(repo, isAmending);
  const state = await statusOf(repo, await readIndex(repo, indexFile), base);
  return longStatusLines(session, state, { isTemplate: true }).join("\n");
}

/** The commit that the new one's changes are against. */
export async function baseOfCommit(
  { refs, objects }: Repository,
  isAmending: boolean | undefined,
): Promise<Oid | undefined> {
  const head = refs.head().oid;
  const [parent] = head && isAmending ? (await objects.readCommit(head)).parents : [head];
  return parent && objects.has(parent) ? parent : undefined;
}

export async function printStatus(session: Session): Promise<void> {
  session.useColor("status");
  const lines = longStatusLines(session, await status(session.repo));
  for (const line of lines) session.out.line(line);
}
