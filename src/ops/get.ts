/**
 * `get` reads a file or directory of a remote without a clone. It fetches the trees on the way to
 * the path, then the files there (get/list.ts): into memory, or through get/write.ts to disk.
 *
 * @module
 */
import { GitsnapError } from "../base/error.ts";
import { baseName, isInside, parentPath } from "../base/repo_path.ts";
import { printable } from "../base/text.ts";
import type { Oid } from "../format/hash.ts";
import { isRegularFile, Mode } from "../format/object/tree.ts";
import { BRANCHES, isWellFormedRefName, refCandidates } from "../format/refs/name.ts";
import { decodeRulesFile } from "../format/text_file.ts";
import { findInTree, type TreeFile } from "../history/tree/files.ts";
import { RemoteTrees } from "../remote/fetch/remote_trees.ts";
import { openPackSource, type PackSource } from "../remote/fetch/source.ts";
import type { LfsRemote } from "../remote/lfs/types.ts";
import { findRemoteRef } from "../remote/protocol/list_refs.ts";
import type { Settings } from "../store/config/config.ts";
import { loadOuterConfig } from "../store/config/files.ts";
import { resolveRemote } from "../store/config/remotes.ts";
import { findPointers } from "../store/lfs/pointers.ts";
import type { Objects } from "../store/objects/objects.ts";
import { Context } from "../system/context.ts";
import type { LfsFiles } from "./shared/lfs/files.ts";
import { listFiles } from "./get/list.ts";
import type { GetOptions, GetResult } from "./get/types.ts";
import type { ReadText } from "./shared/lfs/branch.ts";
import { parseRemotePath } from "./shared/remote_path.ts";

const REF_HINT = "--branch takes a branch or tag of the remote, or a full commit id.";

/**
 * Reads the file or directory at `path` of the remote at `url`, byte for byte and without a clone.
 * A file in Git LFS gives its content. Without `output` the result holds the contents, which takes
 * only network permission.
 */
export async function get(url: string, path = "", options: GetOptions = {}): Promise<GetResult> {
  const { branch, output, force, username, password, repository } = options;
  const context = new Context({ ...repository?.context.options, ...options });
  const config = repository?.config ?? loadOuterConfig(context);
  const settings = { context, config };
  const wanted = parseRemotePath(path);
  if (output === "") throw new GitsnapError("invalid_argument", "the path for --output is empty");
  const remote = resolveRemote(config, url);
  const connection = { username, password, remote: remote.name };
  await using source = await openPackSource(settings, remote.urls[0], connection);

  const commit = await findCommit(source, branch);
  const trees = new RemoteTrees(context, source);
  const found = await trees.find(source, commit, wanted.path);
  const isDirectory = found?.mode === Mode.tree;
  const shown = `'${printable(path || ".")}'`;
  if (!found || (wanted.isDirectory && !isDirectory)) {
    throw new GitsnapError(
      "not_found",
      `${shown} does not exist in ${branch ?? "the default branch"}`,
      {
        hint: "The path counts from the top of the repository, and is no glob.",
        data: { path: wanted.path, commit },
      },
    );
  }
  if (found.mode === Mode.gitlink) {
    throw new GitsnapError("wrong_object_type", `${shown} is a submodule`, {
      hint: `Get it from its own repository, with --branch ${found.oid}.`,
    });
  }
  if (isDirectory && options.fileOnly) {
    throw new GitsnapError("wrong_object_type", `${shown} is a directory`, {
      hint: "Name a file, or say with --output where the directory's files go.",
    });
  }

  const result = { commit, path: wanted.path, type: isDirectory ? "directory" : "file" } as const;
  const entry = { ...found, path: baseName(wanted.path) };
  const findLfs = (objects: Objects, files: readonly TreeFile[]) =>
    findLfsFiles(settings, { ...connection, url: remote.urls[0] }, objects, files, {
      directory: isDirectory ? wanted.path : parentPath(wanted.path),
      async read(path) {
        const isFetched = isDirectory && isInside(path, wanted.path);
        const file = isFetched
          ? await findInTree(objects, found.oid, path.slice(wanted.path.length).replace(/^\//, ""))
          : await trees.find(source, commit, path);
        if (!file || !isRegularFile(file.mode)) return undefined;
        const data = objects.has(file.oid)
          ? await objects.readBlob(file.oid)
          : await trees.readBlob(source, commit, file.oid);
        return decodeRulesFile(data, path);
      },
    });
  if (output !== undefined) {
    const { writeOutput } = await import("./get/write.ts");
    const written = await writeOutput(settings, entry, {
      output,
      force,
      hash: source.hash,
      findLfs,
      fetch: (receive) => trees.fetchContents(source, commit, found.oid, receive),
    });
    return { ...result, ...written };
  }
  const objects = await trees.readContents(source, commit, found.oid);
  const listed = await listFiles(objects, entry);
  const lfsContents = await (await findLfs(objects, listed))?.read();
  const files = await Array.fromAsync(
    listed,
    async (file) =>
      file.mode === Mode.gitlink
        ? file
        : { ...file, content: lfsContents?.get(file.path) ?? await objects.readBlob(file.oid) },
  );
  return { ...result, files };
}

/** Loads the LFS client only if a file is a pointer. */
async function findLfsFiles(
  settings: Settings,
  remote: LfsRemote,
  objects: Objects,
  files: readonly TreeFile[],
  branch: { directory: string; read: ReadText },
): Promise<LfsFiles | undefined> {
  const pointers = await findPointers(objects, files.filter(({ mode }) => isRegularFile(mode)));
  if (pointers.length === 0) return undefined;
  if ((await import("../store/lfs/config.ts")).skips(settings, "SMUDGE")) return undefined;
  return await (await import("./shared/lfs/files.ts")).LfsFiles.among(
    settings,
    remote,
    pointers,
    branch,
  );
}

/** As in `clone --branch`, a branch comes before a tag of the same name. */
async function findCommit(source: PackSource, given: string | undefined): Promise<Oid> {
  const name = given ?? "HEAD";
  if (source.hash.isOid(name.toLowerCase())) return name.toLowerCase();
  if (!isWellFormedRefName(BRANCHES + name)) {
    throw new GitsnapError("invalid_ref_name", `'${printable(name)}' is not a valid ref name`, {
      hint: REF_HINT,
    });
  }
  const listing = await source.listRefs(given === undefined ? [name] : refCandidates(name));
  const refs = new Map(listing.refs.map((ref) => [ref.name, ref]));
  const ref = refs.get(BRANCHES + name) ?? findRemoteRef(refs, name);
  if (ref) return ref.peeled ?? ref.oid;
  const message = given === undefined
    ? "the remote's default branch has no commits"
    : `couldn't find remote ref ${name}`;
  throw new GitsnapError("not_found", message, { hint: REF_HINT, data: { ref: name } });
}
