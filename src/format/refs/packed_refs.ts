/**
 * `packed-refs` holds many refs in one file. A ref's own file overrides its line here.
 *
 *     # pack-refs with: peeled fully-peeled sorted
 *     <id> SP <name>
 *     ^<id>                  after an annotated tag: what it leads to
 *
 * @module
 */
import { corrupt } from "../../base/error.ts";
import { compareText } from "../../base/text.ts";
import type { HashAlgorithm, Oid } from "../hash.ts";

export interface PackedRef {
  oid: Oid;
  /** What an annotated tag leads to; `oid` itself for any other ref; absent when not recorded. */
  peeled?: Oid;
}

export function parsePackedRefs(text: string, hash: HashAlgorithm): Map<string, PackedRef> {
  const refs = new Map<string, PackedRef>();
  const lines = text.split("\n");
  if (lines.pop() !== "") throw corrupt("packed-refs", "its last line is cut off");
  const traits = lines[0]?.startsWith("#") ? lines.shift()!.split(" ") : [];
  const isFullyPeeled = traits.includes("fully-peeled");
  let last: PackedRef | undefined;
  for (const line of lines) {
    const oid = line.startsWith("^") ? line.slice(1) : line.slice(0, line.indexOf(" "));
    if (!hash.isOid(oid)) throw corrupt("packed-refs", `unexpected line '${line.slice(0, 200)}'`);
    if (!line.startsWith("^")) {
      refs.set(line.slice(oid.length + 1), last = { oid, peeled: isFullyPeeled ? oid : undefined });
    } else if (last) last.peeled = oid;
  }
  return refs;
}

export function encodePackedRefs(refs: ReadonlyMap<string, PackedRef>): string {
  const sorted = [...refs].sort(([a], [b]) => compareText(a, b));
  const peeling = sorted.every(([, ref]) => ref.peeled) ? "peeled fully-peeled " : "";
  const lines = sorted.map(([name, { oid, peeled }]) =>
    `${oid} ${name}\n${peeled && peeled !== oid ? `^${peeled}\n` : ""}`
  );
  return `# pack-refs with: ${peeling}sorted \n${lines.join("")}`;
}
