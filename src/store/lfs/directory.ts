import { resolve } from "@std/path";
import type { Repository } from "../repository.ts";

/** Where the repository keeps LFS objects. The directory exists only once LFS has been used. */
export function lfsDirectory({ commonDir, config }: Repository): string {
  return resolve(commonDir, config.path("lfs.storage") || "lfs");
}
