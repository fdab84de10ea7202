import { GitsnapError, hasCode } from "../../base/error.ts";
import type { Oid } from "../../format/hash.ts";
import type { ObjectType } from "../../format/object/object.ts";
import type { Repository } from "../../store/repository.ts";

/**
 * Follows tags, and a commit to its tree, until an object of the `wanted` type. `""` stops at the
 * first that is not a tag, `"object"` at once. `text` is what the user wrote, for the error.
 */
export async function peelTo(
  { objects }: Repository,
  oid: Oid,
  wanted: ObjectType | "object" | "",
  text: string,
): Promise<Oid> {
  const fail = (problem: string) =>
    new GitsnapError("bad_revision", `'${text}' ${problem}`, { data: { revision: text } });
  for (let depth = 1;; depth++) {
    const { type } = await objects.info(oid).catch((error) => {
      throw hasCode(error, "missing_object") ? fail(`names the missing object ${oid}`) : error;
    });
    if (type === wanted || wanted === "object" || (wanted === "" && type !== "tag")) return oid;
    if (type === "tag") oid = (await objects.readTag(oid, depth)).object;
    else if (type === "commit" && wanted === "tree") oid = (await objects.readCommit(oid)).tree;
    else throw fail(`leads to a ${type}, not a ${wanted}`);
  }
}
