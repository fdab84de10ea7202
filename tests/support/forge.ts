/** Objects that git would not make. */
import { concatBytes } from "../../src/base/bytes.ts";
import { encodeText } from "../../src/base/text.ts";
import { HASHES } from "../../src/format/hash.ts";
import { encodeObjectHeader, hashObjectSync } from "../../src/format/object/object.ts";
import { deflate } from "../../src/format/zlib.ts";
import type { Dir } from "./sandbox.ts";

const PERSON = "A <a@example.com> 1700000000 +0000";

/** Writes loose objects into a repository, exactly as given. Each method returns the id. */
export class Forge {
  constructor(public repo: Dir) {}

  /** `oid` and `size` may be false ones. */
  object(type, content, { oid = undefined, size = undefined } = {}) {
    const data = typeof content === "string" ? encodeText(content) : content;
    oid ??= hashObjectSync(HASHES.sha1, type, data);
    const stored = deflate(concatBytes([encodeObjectHeader(type, size ?? data.length), data]));
    const path = `.git/objects/${oid.slice(0, 2)}/${oid.slice(2)}`;
    if (!this.repo.exists(path)) this.repo.write({ [path]: stored });
    return oid;
  }

  /** From entries `[mode, name, oid]`. */
  tree(entries, options = {}) {
    const parts = entries.flatMap(([mode, name, oid]) => [
      encodeText(`${mode} ${name}\0`),
      Uint8Array.fromHex(oid),
    ]);
    return this.object("tree", concatBytes(parts), options);
  }

  commit(tree, parents = [], message = "forged") {
    const links = [`tree ${tree}`, ...parents.map((parent) => `parent ${parent}`)].join("\n");
    return this.object("commit", `${links}\nauthor ${PERSON}\ncommitter ${PERSON}\n\n${message}\n`);
  }

  branch(name, oid) {
    this.repo.write({ [`.git/refs/heads/${name}`]: `${oid}\n` });
    return oid;
  }
}

/** `{ oid, offset, crc }` entries as `encodePackIndex` takes them. */
export function indexColumns(entries) {
  return {
    ids: Uint8Array.fromHex(entries.map(({ oid }) => oid).join("")),
    offsets: entries.map(({ offset }) => offset),
    crcs: entries.map(({ crc }) => crc),
  };
}
