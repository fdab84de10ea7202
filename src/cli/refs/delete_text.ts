import type { DeleteRefsResult } from "../../ops/shared/refs/delete.ts";
import { ShortIds } from "../../store/objects/abbrev.ts";
import type { Session } from "../session.ts";

/** Reports deleted refs, and returns the exit code. `sentence` may give nothing, to stay quiet. */
export async function reportDeletion(
  session: Session,
  result: DeleteRefsResult,
  sentence: (name: string, shortId: string) => string | undefined,
): Promise<number> {
  const ids = new ShortIds(session.repo);
  await session.report(result, ({ deleted, refused }, out) => {
    for (const { message, hint } of refused) {
      session.say(`error: ${message}${hint ? `\nhint: ${hint}` : ""}`);
    }
    for (const { name, oid } of deleted) {
      const line = sentence(name, ids.shorten(oid));
      if (line) out.line(line);
    }
  });
  return result.refused.length > 0 ? 1 : 0;
}
