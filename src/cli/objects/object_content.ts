/**
 * What the plumbing commands print about objects. This file writes an object's content, and
 * cat_file_batch.ts answers `cat-file --batch`. abbreviation.ts reads `--abbrev`, index_entry.ts
 * explains an entry for `ls-files --verbose`, and repository_queries.ts answers `rev-parse`.
 *
 * @module
 */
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

/** An object with its whole content, for `--json`. The limit allows for base64 in one string. */
export async function withContent(object: StoredObject): Promise<object> {
  enforceLimit("the size of an object in JSON", object.size, LIMITS.objectInMemory / 4);
  return { ...object, content: await collectBytes(object.content()) };
}
