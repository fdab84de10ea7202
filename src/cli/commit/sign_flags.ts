import type { Flags, FlagValues } from "../flags.ts";

export const SIGN_FLAGS = {
  "gpg-sign": {
    short: "S",
    value: "key",
    implied: "",
    negated: false,
    help: "Sign; --no-gpg-sign does not",
  },
} as const satisfies Flags;

/** Whether to sign, or with which key; `undefined` leaves it to config. */
export function signChoice(
  { flags }: { flags: FlagValues<typeof SIGN_FLAGS> },
): boolean | string | undefined {
  return flags["gpg-sign"] === "" || flags["gpg-sign"];
}
