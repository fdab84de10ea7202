import { hasCode } from "../../base/error.ts";
import { printable } from "../../base/text.ts";
import { type VerifiedTag, verifyTag } from "../../ops/verify_tag.ts";
import type { Session } from "../session.ts";

/** `tag -v`: prints each tag and what its check says, and returns the exit code. */
export async function reportVerification(
  session: Session,
  names: readonly string[],
): Promise<number> {
  const tags: VerifiedTag[] = [];
  for (const name of names) {
    try {
      tags.push(await verifyTag(session.repo, { name }));
    } catch (error) {
      if (!hasCode(error, "not_found", "wrong_object_type", "program_failed")) throw error;
      session.terminal.say(`error: ${error.message}`);
    }
  }
  await session.reportEach(tags, async ({ name, text, signature }, out) => {
    out.write(out.isTerminal ? printable(text) : text);
    await out.flush();
    if (signature.output) session.say(signature.output.trimEnd());
    if (!signature.ok) session.say(`error: '${name}' has no good signature by a trusted key`);
  });
  return tags.filter(({ signature }) => signature.ok).length === names.length ? 0 : 1;
}
