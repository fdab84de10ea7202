/**
 * The formats of Git LFS. A pointer is the blob that Git stores in place of a large file:
 *
 *     version https://git-lfs.github.com/spec/v1
 *     oid sha256:<64 hexadecimal digits>
 *     size <bytes>
 *
 * An empty file is its own pointer. `batch.ts` reads what an LFS server answers.
 *
 * @module
 */
import { decodeText, encodeText } from "../../base/text.ts";

/** Names an LFS object: the content of one version of a file. */
export interface Pointer {
  /** The SHA-256 of the content, in lower-case hexadecimal. */
  oid: string;
  size: number;
  /** The `lfs.extension` programs that the content went through before it was stored. */
  extensions?: string[];
}

/** A longer blob is never a pointer. */
export const MAX_POINTER_SIZE = 1023;

const VERSION = "https://git-lfs.github.com/spec/v1";
/** Pre-releases of Git LFS wrote the other two. */
const VERSIONS = [VERSION, "https://hawser.github.com/spec/v1", "http://git-media.io/v/2"];

const POINTER =
  /^version (\S+)\n((?:ext-\d-\w+ sha256:[0-9a-f]{64}\n)*)oid sha256:([0-9a-f]{64})\nsize (\d+)$/;

export function encodePointer({ oid, size }: Pointer): Uint8Array {
  return encodeText(size === 0 ? "" : `version ${VERSION}\noid sha256:${oid}\nsize ${size}\n`);
}

/** `undefined` for any other content. Like git-lfs, it takes CRLF and blank lines. */
export function parsePointer(data: Uint8Array): Pointer | undefined {
  if (data.length > MAX_POINTER_SIZE) return undefined;
  const text = decodeText(data).replace(/^[ \t\r\n]+|[ \t\r\n]+$/g, "").replace(/(\r?\n)+/g, "\n");
  const [, version, extensionLines, oid, digits] = POINTER.exec(text) ?? [];
  const size = Number(digits);
  if (!VERSIONS.includes(version) || !Number.isSafeInteger(size)) return undefined;
  const extensions = extensionLines.match(/(?<=^ext-\d-)\w+/gm);
  return { oid, size, ...extensions && { extensions } };
}

/** Whether `data` was once a pointer, but has since been cut short, edited or merged. */
export function isDamagedPointer(data: Uint8Array): boolean {
  if (data.length > MAX_POINTER_SIZE || parsePointer(data)) return false;
  return /^\ufeff?(version https:\/\/git-lfs\.|oid sha256:)/m.test(decodeText(data));
}
