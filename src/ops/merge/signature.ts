import { GitsnapError } from "../../base/error.ts";
import type { Oid } from "../../format/hash.ts";
import { ShortIds } from "../../store/objects/abbrev.ts";
import type { Repository } from "../../store/repository.ts";
import type { SignatureCheck } from "../../store/signature/types.ts";
import { verifyCommit } from "../../store/signature/verify.ts";

const PROBLEMS: Readonly<Record<SignatureCheck["status"], string>> = {
  good: "is signed with a key that is not trusted",
  bad: "has a bad signature",
  expired: "has a signature that has expired",
  expiredKey: "is signed with a key that has expired",
  revokedKey: "is signed with a key that was revoked",
  unchecked: "has a signature that cannot be checked",
  none: "has no signature that can be checked",
};

/** `merge.verifySignatures`: refuses a commit that no trusted key has signed. */
export async function requireGoodSignature(repo: Repository, oid: Oid): Promise<SignatureCheck> {
  const signature = await verifyCommit(repo, oid, "marginal");
  if (signature.ok) return signature;
  const id = new ShortIds(repo).shorten(oid);
  throw new GitsnapError("bad_signature", `commit ${id} ${PROBLEMS[signature.status]}`, {
    hint: `See 'gitsnap show --show-signature ${id}'. --no-verify-signatures merges it anyway.`,
    data: { oid, signature },
  });
}
