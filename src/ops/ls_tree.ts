import { unsupported } from "../base/error.ts";
import { ancestorPaths, childPath } from "../base/repo_path.ts";
import type { Oid } from "../format/hash.ts";
import type { ObjectType } from "../format/object/object.ts";
import { Pathspec } from "../format/pattern/pathspec.ts";
import { type FileMode, typeOfMode } from "../format/object/tree.ts";
import { refuseReplacedFiles } from "../history/walk/replacements.ts";
import { resolveTree } from "../history/revision/resolve.ts";
import { TreeReader } from "../history/tree/reader.ts";
import { parsePathspec } from "../store/pathspec.ts";
import type { Repository } from "../store/repository.ts";

/** Options of {@linkcode lsTree}. */
export interface LsTreeOptions {
  /** A tree, or a commit or tag that leads to one. By default `HEAD`. */
  tree?: string;
  /** Paths without wildcards; `dir/` lists what is inside. By default the current directory's. */
  paths?: readonly string[];
  /** Count `paths` from the top, wherever the current directory is. */
  fullTree?: boolean;
  /** Go into every directory. */
  recursive?: boolean;
  /** Also list the directories that are gone into. */
  trees?: boolean;
  /** Leave files out. */
  onlyTrees?: boolean;
  /** Tell the size of each file. */
  sizes?: boolean;
}

/** An entry of a tree. */
export interface ListedTreeEntry {
  /** The path from the top of the tree. */
  path: string;
  /** What kind of entry it is. */
  mode: FileMode;
  /** The type of its object; `commit` for a submodule. */
  type: ObjectType;
  /** The id of its object. */
  oid: Oid;
  /** With `sizes`, for a file or symlink: its bytes. */
  size?: number;
}

/** Lists the entries of a tree, in the order in which they are stored. */
export async function* lsTree(
  repo: Repository,
  options: LsTreeOptions = {},
): AsyncGenerator<ListedTreeEntry> {
  const { recursive, onlyTrees, sizes } = options;
  const listsTrees = options.trees || (recursive && onlyTrees);
  const pathspec = literalPathspec(repo, options);
  const leadingDirectories = new Set(
    pathspec.items.flatMap(({ pattern }) => [...ancestorPaths(pattern)]),
  );
  const reader = new TreeReader(repo.objects);
  const read = async (directory: string, depth: number, oid: Oid) => ({
    directory,
    entries: (await reader.read(directory, depth, oid))[0].values(),
  });

  await refuseReplacedFiles(repo);
  const open = [await read("", 0, await resolveTree(repo, options.tree ?? "HEAD"))];
  while (open.length > 0) {
    const { directory, entries } = open.at(-1)!;
    const entry = entries.next().value;
    if (!entry) {
      open.pop();
      continue;
    }
    const { mode, oid } = entry;
    const [path, type] = [childPath(directory, entry.name), typeOfMode(mode)];
    const isLeadingDirectory = type === "tree" && leadingDirectories.has(path);
    if (!isLeadingDirectory && !pathspec.matches(path, type !== "blob")) continue;
    const isEntered = isLeadingDirectory || (type === "tree" && recursive);
    if (isEntered) open.push(await read(path, open.length, oid));
    if (isEntered ? !listsTrees : type === "blob" && onlyTrees) continue;
    if (!sizes || type !== "blob") yield { path, mode, type, oid };
    else yield { path, mode, type, oid, size: (await repo.objects.info(oid)).size };
  }
}

function literalPathspec(repo: Repository, { paths = [], fullTree }: LsTreeOptions): Pathspec {
  const magic = paths.find((path) => /^:[(!^]/.test(path));
  if (magic) throw unsupported(`the pathspec magic in '${magic}'`, "Give plain paths here.");
  const typed = (paths.length > 0 ? paths : ["."]).map((path) => fullTree ? `:(top)${path}` : path);
  return new Pathspec(parsePathspec(repo, typed).items.map((item) => ({ ...item, literal: true })));
}
