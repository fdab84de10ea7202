import { GitsnapError } from "../base/error.ts";
import { decodeText } from "../base/text.ts";
import type { Oid } from "../format/hash.ts";
import { splitSignedTag } from "../format/object/signature.ts";
import { TAGS } from "../format/refs/name.ts";
import type { Repository } from "../store/repository.ts";
import type { SignatureCheck } from "../store/signature/types.ts";
import { verifySignature } from "../store/signature/verify.ts";

/** A tag and the check of its signature. */
export interface VerifiedTag {
  /** The short name. */
  name: string;
  /** The id of the tag object. */
  oid: Oid;
  /** The tag object without its signature. */
  text: string;
  /** Its `ok` is the verdict. */
  signature: SignatureCheck;
}

/** Checks an annotated tag's signature. A bad or missing one is a result, not an error. */
export async function verifyTag(
  repo: Repository,
  { name }: { name: string },
): Promise<VerifiedTag> {
  const oid = repo.refs.oid(TAGS + name);
  if (!oid) throw new GitsnapError("not_found", `tag '${name}' not found`);
  const { type, data } = await repo.objects.read(oid);
  if (type !== "tag") {
    throw new GitsnapError("wrong_object_type", `'${name}' is not annotated, so it is not signed`, {
      hint: "To check a commit's signature, use 'gitsnap show --show-signature'.",
    });
  }
  const text = decodeText(data);
  const signed = splitSignedTag(text);
  const signature = await verifySignature(repo, signed);
  return { name, oid, text: signed?.payload ?? text, signature };
}
