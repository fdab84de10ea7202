/** The status that `commit` shows: in the editor, and when there is nothing to commit. */
import { baseOfCommit } from "../../ops/preview_commit.ts";
import { status, statusOf } from "../../ops/status.ts";
import { readIndex } from "../../store/index/io.ts";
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

export async function printStatus(session: Session): Promise<void> {
  session.useColor("status");
  const lines = longStatusLines(session, await status(session.repo));
  for (const line of lines) session.out.line(line);
}
