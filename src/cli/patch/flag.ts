import { GitsnapError } from "../../base/error.ts";

export const PATCH_FLAG = { patch: { short: "p", help: "Pick the hunks one by one" } } as const;

/** Loads the hunk picker, once it is clear that none of `rivals` was given with `--patch`. */
export function loadPicker(
  flags: Record<string, unknown>,
  rivals: readonly string[],
): Promise<typeof import("./pick.ts")> {
  const rival = rivals.find((name) => flags[name]);
  if (rival === undefined) return import("./pick.ts");
  const typed = rival.length > 1 ? `--${rival}` : `-${rival}`;
  throw new GitsnapError("invalid_argument", `--patch and ${typed} cannot be used together`);
}
