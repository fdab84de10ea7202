import type { Flags, FlagValues } from "../flags.ts";

export const SIGN_FLAGS = {
  "gpg-sign": { short: "S", value: "key", implied: "", help: "Sign; --no-gpg-sign does not" },
} as const satisfies Flags;

/** Whether to sign, or with which key; `undefined` leaves it to config. */
export function signChoice(
  { flags, order }: { flags: FlagValues<typeof SIGN_FLAGS>; order: readonly string[] },
): boolean | string | undefined {
  if (!order.includes("gpg-sign")) return undefined;
  return flags["gpg-sign"] || flags["gpg-sign"] === "";
}
