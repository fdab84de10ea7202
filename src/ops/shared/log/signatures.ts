/** Checks the signature of a commit in a log, and those of the tags that it merged. */
import { hasCode } from "../../../base/error.ts";
import { encodeText } from "../../../base/text.ts";
import { splitSignedTag } from "../../../format/object/signature.ts";
import { parseTag } from "../../../format/object/tag.ts";
import type { Repository } from "../../../store/repository.ts";
import { NO_SIGNATURE, type SignatureCheck } from "../../../store/signature/types.ts";
import { verifyCommit, verifySignature } from "../../../store/signature/verify.ts";
import type { LogEntry } from "./types.ts";

export async function checkSignatures(repo: Repository, entry: LogEntry): Promise<void> {
  const { oid, headers = [] } = entry;
  if (headers.some(([name]) => name.startsWith("gpgsig"))) {
    entry.signature = await verifyCommit(repo, oid).catch(withoutProgram);
  }
  for (const [, value] of headers.filter(([name]) => name === "mergetag")) {
    const text = `${value}\n`;
    const { name, object } = parseTag(encodeText(text), repo.hash, `a tag merged in ${oid}`);
    const signature = await verifySignature(repo, splitSignedTag(text)).catch(withoutProgram);
    (entry.mergedTags ??= []).push({ name, object, signature });
  }
}

/** A log goes on where gpg is not installed. */
function withoutProgram(error: unknown): SignatureCheck {
  if (!hasCode(error, "program_failed")) throw error;
  return { ...NO_SIGNATURE, status: "unchecked", output: `${error.message}\n` };
}
