import { collectBytes } from "../../base/bytes.ts";
import { enforceLimit, LIMITS } from "../../base/limits.ts";
import type { StoredObject } from "../../ops/cat_file.ts";
import type { Output } from "../output.ts";

export async function writeContent(object: StoredObject, out: Output): Promise<void> {
  for await (const chunk of object.content()) {
    out.write(chunk);
    await out.drain();
  }
}

/** For `--json`, which cannot stream. Base64 grows by a third, and a string has a greatest length. */
export async function withContent(object: StoredObject): Promise<object> {
  enforceLimit("the size of an object in JSON", object.size, LIMITS.objectInMemory / 4);
  return { ...object, content: await collectBytes(object.content()) };
}
