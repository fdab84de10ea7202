/** Single answers for programs: one file, one id, the current branch. */
import { GitsnapError } from "../base/error.ts";
import { decodeText } from "../base/text.ts";
import type { Oid } from "../format/hash.ts";
import { typeOfMode } from "../format/object/tree.ts";
import { BRANCHES, withoutPrefix } from "../format/refs/name.ts";
import { resolveObject, resolveTree } from "../history/revision/resolve.ts";
import { findInTree } from "../history/tree/files.ts";
import { refuseReplacedFiles } from "../history/walk/replacements.ts";
import type { Repository } from "../store/repository.ts";

/** Options of {@linkcode readFile} and {@linkcode readTextFile}. */
export interface ReadFileOptions {
  /** The file's path from the top of the tree. */
  path: string;
  /** A commit, tag or tree. By default `HEAD`. */
  revision?: string;
}

/** Options of {@linkcode resolveRevision}. */
export interface ResolveRevisionOptions {
  /** Any revision, such as `main~2`, a short id or `v1^{commit}`. Not a range. */
  revision: string;
}

/**
 * The bytes of a file as a commit stores them: no filter runs, so an LFS file gives its pointer and
 * a symlink its target. Fails with `not_found`. `catFile` streams a file that is too large to hold.
 */
export async function readFile(repo: Repository, options: ReadFileOptions): Promise<Uint8Array> {
  const { path, revision = "HEAD" } = options;
  await refuseReplacedFiles(repo);
  const found = await findInTree(repo.objects, await resolveTree(repo, revision), path);
  const data = { path, revision };
  if (!found) {
    throw new GitsnapError("not_found", `path '${path}' does not exist in '${revision}'`, {
      hint: "Paths count from the top, with no leading '/' or './'. lsTree lists them.",
      data,
    });
  }
  if (typeOfMode(found.mode) !== "blob") {
    const message = `'${path}' is a directory or submodule in '${revision}', and not a file`;
    throw new GitsnapError("wrong_object_type", message, { data });
  }
  // The store may hand out its cached copy, which a caller must not be able to change.
  return new Uint8Array(await repo.objects.readBlob(found.oid));
}

/** As {@linkcode readFile}, decoded as UTF-8 in such a way that `writeBlob` restores every byte. */
export async function readTextFile(repo: Repository, options: ReadFileOptions): Promise<string> {
  return decodeText(await readFile(repo, options));
}

/** The id of the one object that a revision names. An annotated tag gives the tag's own id. */
export async function resolveRevision(
  repo: Repository,
  options: ResolveRevisionOptions,
): Promise<Oid> {
  return (await resolveObject(repo, options.revision)).oid;
}

/** The current branch's short name, even before its first commit. Absent if HEAD is detached. */
export function currentBranch(repo: Repository): string | undefined {
  const { branch } = repo.refs.head();
  return branch && withoutPrefix(BRANCHES, branch);
}
