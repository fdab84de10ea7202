import { decodeText } from "../../../base/text.ts";
import type { Oid } from "../../../format/hash.ts";
import type { Header } from "../../../format/object/headers.ts";
import { withoutSignature } from "../../../format/object/tag.ts";
import type { Repository } from "../../../store/repository.ts";

/** A merge keeps a copy of each signed tag that it merges, so that the signature outlives the tag. */
export async function mergeTagHeaders({ objects }: Repository, merged: Oid[]): Promise<Header[]> {
  const headers: Header[] = [];
  for (const oid of merged) {
    const { type, data } = await objects.read(oid);
    const text = type === "tag" ? decodeText(data) : "";
    if (withoutSignature(text) !== text) headers.push(["mergetag", text.replace(/\n$/, "")]);
  }
  return headers;
}
