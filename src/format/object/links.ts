/** Collects the objects that commits, trees and tags name, for the connectivity check. */
import { corrupt } from "../../base/error.ts";
import { parseCommitLinks } from "./commit.ts";
import type { HashAlgorithm, Oid } from "../hash.ts";
import type { ObjectType, RawObject } from "./object.ts";
import { parseTag } from "./tag.ts";

/** Objects that are named, each with the type that it is said to have. */
export type Links = Map<Oid, ObjectType>;

const RECENT_SLOTS = 1 << 14;
const [DIRECTORY, FILE, SYMLINK] = [0o04, 0o10, 0o12];

export function addLink(links: Links, oid: Oid, type: ObjectType): void {
  const other = links.get(oid);
  if (other === undefined) links.set(oid, type);
  else if (other !== type) {
    throw corrupt(`object ${oid}`, `it is named as a ${other} and a ${type}`);
  }
}

/** Gathers what many objects name. */
export class LinkCollector {
  readonly links: Links = new Map();
  readonly #hash: HashAlgorithm;
  readonly #shallow: ReadonlySet<Oid>;
  /** Versions of a tree repeat most entries, so those seen lately are passed over as raw bytes. */
  readonly #recent: Uint8Array;

  /** The parents of `shallow` commits are not counted. */
  constructor(hash: HashAlgorithm, shallow: ReadonlySet<Oid>) {
    this.#hash = hash;
    this.#shallow = shallow;
    this.#recent = new Uint8Array(RECENT_SLOTS * (hash.byteLength + 1));
  }

  add(oid: Oid, { type, data }: RawObject): void {
    if (type === "tree") this.#addTree(oid, data);
    else if (type === "tag") {
      const tag = parseTag(data, this.#hash, `tag ${oid}`);
      addLink(this.links, tag.object, tag.type);
    } else if (type === "commit") {
      const { tree, parents } = parseCommitLinks(data, this.#hash, `commit ${oid}`);
      addLink(this.links, tree, "tree");
      if (!this.#shallow.has(oid)) parents.forEach((id) => addLink(this.links, id, "commit"));
    }
  }

  #addTree(oid: Oid, data: Uint8Array): void {
    const { byteLength } = this.#hash;
    for (let at = 0; at < data.length; at += byteLength) {
      let mode = 0;
      while (data[at] >= 0x30 && data[at] <= 0x37) mode = mode << 3 | data[at++] - 0x30;
      const hasName = data[at] === 0x20 && data[at + 1] !== 0;
      while (at < data.length && data[at] !== 0) at++;
      if (!hasName || ++at + byteLength > data.length) {
        throw corrupt(`tree ${oid}`, "an entry is malformed");
      }
      const kind = mode >> 12 & 0o17;
      // Anything else is a submodule, whose commit lives in another repository.
      if (kind !== DIRECTORY && kind !== FILE && kind !== SYMLINK) continue;
      if (this.#wasSeen(data, at, kind)) continue;
      const type = kind === DIRECTORY ? "tree" : "blob";
      addLink(this.links, data.subarray(at, at + byteLength).toHex(), type);
    }
  }

  #wasSeen(data: Uint8Array, at: number, kind: number): boolean {
    const recent = this.#recent;
    const { byteLength } = this.#hash;
    const slot = (data[at] << 8 | data[at + 1]) % RECENT_SLOTS * (byteLength + 1);
    let same = 0;
    while (same < byteLength && recent[slot + same] === data[at + same]) same++;
    if (same === byteLength && recent[slot + same] === kind) return true;
    for (let i = same; i < byteLength; i++) recent[slot + i] = data[at + i];
    recent[slot + byteLength] = kind;
    return false;
  }
}
