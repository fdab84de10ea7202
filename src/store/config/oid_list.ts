import { resolve } from "@std/path";
import { GitsnapError } from "../../base/error.ts";
import type { Oid } from "../../format/hash.ts";
import { readUserText } from "../../system/files.ts";
import type { Repository } from "../repository.ts";

/** Reads a file of object ids and `#` comments. `path` counts from the top; `key` named it. */
export function readOidList(
  { worktree, gitDir, hash }: Repository,
  path: string,
  key: string,
): Oid[] {
  const oids = readUserText(resolve(worktree ?? gitDir, path))?.replace(/#.*/g, "")
    .toLowerCase().split(/\s+/).filter(Boolean);
  if (oids?.every((oid) => hash.isOid(oid))) return oids;
  throw new GitsnapError("bad_config", `cannot use '${path}', which ${key} names`, {
    hint: "It must be a file with one full object id on each line.",
  });
}
