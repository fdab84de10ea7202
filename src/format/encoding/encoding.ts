/**
 * The encodings that `working-tree-encoding` can name. Git leaves them to iconv; here the UTF-16
 * and UTF-32 forms are in `unicode.ts`, and `code_pages.ts` has the others that `TextDecoder` knows.
 *
 * @module
 */
import { codePage } from "./code_pages.ts";
import type { Encoding } from "./types.ts";
import { unicodeForm } from "./unicode.ts";

const known = new Map<string, Encoding | undefined>();

export function findEncoding(name: string): Encoding | undefined {
  return known.getOrInsertComputed(name.toUpperCase(), (it) => unicodeForm(it) ?? codePage(it));
}
