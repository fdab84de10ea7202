import type { Flags } from "../flags.ts";

/** For the commands that move the files. */
export const RECURSE_FLAG = {
  "recurse-submodules": { help: "Move active submodules to their recorded commits too" },
} as const satisfies Flags;
