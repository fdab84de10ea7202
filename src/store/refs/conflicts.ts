/** `a` and `a/b` cannot both be refs, since one would need a file where the other has a directory. */
import { dirname, join } from "@std/path";
import { GitsnapError } from "../../base/error.ts";
import { ancestorPaths } from "../../base/repo_path.ts";
import { lstat } from "../../system/files.ts";
import { Presence } from "../../system/presence.ts";
import { isAmongBroken, listedName, type Refs, whyBroken } from "./refs.ts";

/** The conflict with a loose ref above `name`, in whose place the lock would need a directory. */
export function refuseFileInPath(refs: Refs, name: string): void {
  const home = refs.homeOf(name);
  if (lstat(join(home, dirname(name)))?.isDirectory) return;
  for (const ancestor of ancestorPaths(name)) {
    if (lstat(join(home, ancestor))?.isFile) throw nameConflict(name, ancestor);
  }
}

/** The conflicts that do not keep a lock from being taken. */
export function refuseNameConflicts(
  refs: Refs,
  created: ReadonlySet<string>,
  files: Presence = new Presence(),
): void {
  if (created.size === 0) return;
  const packed = refs.packed();
  for (const name of created) {
    const above = [...ancestorPaths(name)].find((other) => packed.has(other) || created.has(other));
    const path = refs.path(name);
    const isDirectory = files.isPossible(path) && lstat(path)?.isDirectory;
    const below = isDirectory ? refs.looseNames(`${name}/`)[0] : undefined;
    if (above ?? below) throw nameConflict(name, above ?? below!);
  }
  for (const other of packed.keys()) {
    for (const name of ancestorPaths(other)) if (created.has(name)) throw nameConflict(name, other);
  }
}

/** A file that git made under a name that is not UTF-8 would override what is written here. */
export function refuseUnopenable(refs: Refs, names: readonly string[]): void {
  const doubtful = names.filter((name) => !name.isWellFormed());
  if (doubtful.length === 0) return;
  const broken = new Set<string>();
  refs.list("refs/", (name) => broken.add(name));
  const ref = doubtful.find((name) => isAmongBroken(name, broken));
  if (ref === undefined) return;
  const message = `the ref '${ref}' ${whyBroken(listedName(ref))}`;
  throw new GitsnapError("ref_name_conflict", message, { data: { ref } });
}

function nameConflict(name: string, other: string): GitsnapError {
  return new GitsnapError("ref_name_conflict", `cannot create '${name}': '${other}' exists`, {
    hint:
      "One ref's name cannot be a directory of another's. Pick another name, or delete that ref.",
    data: { ref: name, other },
  });
}
