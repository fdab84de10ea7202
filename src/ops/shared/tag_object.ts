import type { Oid } from "../../format/hash.ts";
import type { ObjectType } from "../../format/object/object.ts";
import { encodeTag, type Tag } from "../../format/object/tag.ts";
import type { Settings } from "../../store/config/config.ts";
import { resolveIdentity } from "../../store/identity.ts";
import type { Objects } from "../../store/objects/objects.ts";
import { refuseNul } from "./commit/create.ts";

export interface NewTag {
  /** Without `refs/tags/`. */
  name: string;
  object: Oid;
  type: ObjectType;
  /** Stored as it is: clean it first. */
  message: string;
  /** Whether to sign, or with which key. By default as `tag.gpgSign` and the environment ask. */
  sign?: boolean | string;
}

/** Stores an annotated tag, with the configured identity and signature. No ref moves. */
export async function createTagObject(
  settings: Settings,
  objects: Objects,
  { sign, ...given }: NewTag,
): Promise<Oid> {
  const { context, config } = settings;
  refuseNul(given.message);
  const tag: Tag = { ...given, tagger: resolveIdentity(settings, "committer") };
  if (sign ?? (context.env.GITSNAP_SIGNING_KEY || config.boolean("tag.gpgSign"))) {
    const signing = await import("../../store/signature/sign.ts");
    // A signature is recognised only at the start of a line.
    if (/[^\n]$/.test(tag.message)) tag.message += "\n";
    const key = typeof sign === "string" ? sign : undefined;
    tag.message += await signing.sign(settings, encodeTag(tag), key);
  }
  return await objects.write("tag", encodeTag(tag));
}
