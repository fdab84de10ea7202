export const TRUST_LEVELS = ["undefined", "never", "marginal", "fully", "ultimate"] as const;

/** What gpg, gpgsm or ssh-keygen says of a signature. */
export interface SignatureCheck {
  /** `good` says only that the key made it: see `trust`. `unchecked` is mostly a missing key. */
  status: "good" | "bad" | "expired" | "expiredKey" | "revokedKey" | "unchecked" | "none";
  /** Whether git would accept it: it is good, and trusted as far as `gpg.minTrustLevel` asks. */
  ok: boolean;
  /** How sure it is that the key is the signer's. */
  trust: "undefined" | "never" | "marginal" | "fully" | "ultimate";
  /** The name that belongs to the key. */
  signer?: string;
  /** The key's id. */
  key?: string;
  /** The key's fingerprint. */
  fingerprint?: string;
  /** The fingerprint of the primary key, of which that one may be a subkey. */
  primaryFingerprint?: string;
  /** The program's own report, for people. */
  output: string;
}

export const NO_SIGNATURE: SignatureCheck = {
  status: "none",
  ok: false,
  trust: "undefined",
  output: "",
};

/** Runs the checking program with `args`, and the signed text as its input. */
export type RunChecker = (
  args: readonly string[],
) => Promise<{ ok: boolean; stdout: string; stderr: string }>;
