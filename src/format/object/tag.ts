/**
 * An annotated tag is text:
 *
 *     object <id>
 *     type <that object's type>
 *     tag <name>
 *     tagger <identity>      absent from the oldest tags
 *
 *     <message, then any signature>
 *
 * @module
 */
import { corrupt } from "../../base/error.ts";
import type { HashAlgorithm, Oid } from "../hash.ts";
import { encodeHeaders, type Header, parseHeaders } from "./headers.ts";
import { encodeIdentity, type Identity, parseIdentity } from "./identity.ts";
import { isObjectType, type ObjectType } from "./object.ts";

export interface Tag {
  object: Oid;
  type: ObjectType;
  name: string;
  tagger?: Identity;
  message: string;
}

export function parseTag(data: Uint8Array, hash: HashAlgorithm, what = "a tag"): Tag {
  const { headers, message } = parseHeaders(data);
  const [object, type, name, tagger] = ["object", "type", "tag", "tagger"]
    .map((wanted, position) =>
      headers[position]?.[0] === wanted ? headers[position][1] : undefined
    );
  if (object === undefined || !hash.isOid(object)) throw corrupt(what, "it names no valid object");
  if (type === undefined || !isObjectType(type)) throw corrupt(what, "it names no valid type");
  if (name === undefined) throw corrupt(what, "it has no name");
  if (tagger === undefined) return { object, type, name, message };
  return { object, type, name, tagger: parseIdentity(tagger), message };
}

export function encodeTag(tag: Tag): Uint8Array {
  const headers: Header[] = [["object", tag.object], ["type", tag.type], ["tag", tag.name]];
  if (tag.tagger) headers.push(["tagger", encodeIdentity(tag.tagger)]);
  return encodeHeaders(headers, tag.message);
}

const SIGNATURE = /^-----BEGIN (PGP SIGNATURE|PGP MESSAGE|SSH SIGNATURE|SIGNED MESSAGE)-----/m;

/** A tag's signature is the end of its message, from the first line of armour on. */
export function withoutSignature(message: string): string {
  return message.split(SIGNATURE, 1)[0];
}
