/** Checked signatures as `--show-signature` and the `%G` placeholders print them. */
import type { LogEntry } from "../../ops/shared/log/types.ts";
import { NO_SIGNATURE, type SignatureCheck } from "../../store/signature/types.ts";
import type { Output } from "../output.ts";

const STATUS_LETTERS: Readonly<Record<SignatureCheck["status"], string>> = {
  good: "G",
  bad: "B",
  expired: "X",
  expiredKey: "Y",
  revokedKey: "R",
  unchecked: "E",
  none: "N",
};

const FIELDS = {
  G: "output",
  S: "signer",
  K: "key",
  F: "fingerprint",
  P: "primaryFingerprint",
  T: "trust",
} as const;

/** `%G?`, or the placeholder of a letter in `FIELDS`. */
export function signatureValue(letter: string, { signature = NO_SIGNATURE }: LogEntry): string {
  if (letter !== "?") return signature[FIELDS[letter as keyof typeof FIELDS]] ?? "";
  const { status, trust } = signature;
  const isUntrusted = status === "good" && (trust === "undefined" || trust === "never");
  return isUntrusted ? "U" : STATUS_LETTERS[status];
}

export function signatureLines({ signature, mergedTags, parents }: LogEntry, out: Output): string {
  const report = ({ ok, output }: SignatureCheck, title = "") =>
    (title + (output || "No signature\n"))
      .replace(/[^\n]+/g, (line) => out.paint(ok ? "diff.frag" : "diff.whitespace", line));
  const tags = (mergedTags ?? []).map(({ name, object, signature }) => {
    const position = parents.indexOf(object) + 1;
    const title = position === 0
      ? `tag ${name} names a non-parent ${object}`
      : position === 2 && parents.length === 2
      ? `merged tag '${name}'`
      : `parent #${position}, tagged '${name}'`;
    return report(signature, `${title}\n`);
  });
  return (signature ? report(signature) : "") + tags.join("");
}
