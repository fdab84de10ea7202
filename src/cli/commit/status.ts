/** The status that the editor shows below a commit message. */
import { baseOfCommit } from "../../ops/preview_commit.ts";
import { statusOf } from "../../ops/status.ts";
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
