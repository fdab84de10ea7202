/** Checks a signature with gpg or gpgsm, whose status lines GnuPG's `doc/DETAILS` describes. */
import { type RunChecker, type SignatureCheck, TRUST_LEVELS } from "./types.ts";

const VERDICTS: ReadonlyMap<string, SignatureCheck["status"]> = new Map([
  ["GOODSIG", "good"],
  ["BADSIG", "bad"],
  ["EXPSIG", "expired"],
  ["EXPKEYSIG", "expiredKey"],
  ["REVKEYSIG", "revokedKey"],
  ["ERRSIG", "unchecked"],
]);

export async function verifyWithGpg(
  run: RunChecker,
  format: "openpgp" | "x509",
  signatureFile: string,
): Promise<SignatureCheck> {
  const keyFormat = format === "openpgp" ? ["--keyid-format=long"] : [];
  const result = await run([...keyFormat, "--status-fd=1", "--verify", signatureFile, "-"]);
  const lines = result.stdout.split(/\r?\n/).filter((line) => line.startsWith("[GNUPG:] "))
    .map((line) => line.split(" ").slice(1));
  const output = result.stderr;
  const verdicts = lines.filter(([keyword]) => VERDICTS.has(keyword));
  // Of several signatures, a good one must not speak for the rest.
  if (verdicts.length !== 1) {
    return {
      status: verdicts.length ? "unchecked" : "none",
      ok: false,
      trust: "undefined",
      output,
    };
  }
  const [[verdict, key, ...name]] = verdicts;
  const status = VERDICTS.get(verdict)!;
  const valid = lines.find(([keyword]) => keyword === "VALIDSIG");
  const isStated = (level: string) => lines.some(([word]) => word === `TRUST_${level}`);
  return {
    status,
    ok: result.ok && status === "good",
    trust: TRUST_LEVELS.find((level) => isStated(level.toUpperCase())) ?? "undefined",
    signer: status === "unchecked" ? undefined : name.join(" "),
    key,
    fingerprint: valid?.[1],
    primaryFingerprint: valid?.[10],
    output,
  };
}
