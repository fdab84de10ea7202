import { unshared } from "../base/bytes.ts";

/** An object id: the hash of an object, in lower-case hexadecimal. */
export type Oid = string;

/** The hash function that names a repository's objects. */
export type ObjectFormat = "sha1" | "sha256";

export interface Hasher {
  update(data: Uint8Array | string): Hasher;
  digest(encoding: "hex"): string;
}

/** `node:crypto`'s, once bulk work has loaded that. */
let createHash: ((name: string) => Hasher) | undefined;

/** A repository's hash function. No other module knows how long an id is. */
export class HashAlgorithm {
  readonly name: ObjectFormat;
  readonly byteLength: number;
  readonly hexLength: number;
  /** Stands for "no object" in reflogs and on the wire. */
  readonly zeroOid: Oid;
  readonly emptyBlob: Oid;
  readonly emptyTree: Oid;

  constructor(name: ObjectFormat, emptyBlob: Oid, emptyTree: Oid) {
    this.name = name;
    this.hexLength = emptyBlob.length;
    this.byteLength = this.hexLength / 2;
    this.zeroOid = "0".repeat(this.hexLength);
    this.emptyBlob = emptyBlob;
    this.emptyTree = emptyTree;
  }

  isOid(text: string): boolean {
    return text.length === this.hexLength && /^[0-9a-f]+$/.test(text);
  }

  /** Hashes through Web Crypto, which costs nothing to load, but waits for another thread. */
  async digest(bytes: Uint8Array): Promise<string> {
    if (createHash) return createHash(this.name).update(bytes).digest("hex");
    const name = this.name === "sha1" ? "SHA-1" : "SHA-256";
    return new Uint8Array(await crypto.subtle.digest(name, unshared(bytes))).toHex();
  }

  /** Hashes piece by piece, and faster, but the first call loads `node:crypto`. For bulk work. */
  createHasher(): Hasher {
    createHash ??= process.getBuiltinModule("node:crypto").createHash;
    return createHash(this.name);
  }
}

export const HASHES: Readonly<Record<ObjectFormat, HashAlgorithm>> = {
  sha1: new HashAlgorithm(
    "sha1",
    "e69de29bb2d1d6434b8b29ae775ad8c2e48c5391",
    "4b825dc642cb6eb9a060e54bf8d69288fbee4904",
  ),
  sha256: new HashAlgorithm(
    "sha256",
    "473a0f4c3be8a93681a267e3b1e9a7dcda1185436fe141f7749120a303721813",
    "6ef19b41225c5369f1c104d45d8d85efa9b057b53b14b4b9b939dd74decc5321",
  ),
};

export function findHash(name: string): HashAlgorithm | undefined {
  return Object.values(HASHES).find((hash) => hash.name === name);
}
