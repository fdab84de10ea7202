import type { Oid } from "../format/hash.ts";
import { compileGlob } from "../format/pattern/glob.ts";
import type { Repository } from "../store/repository.ts";
import { fieldReader } from "./shared/refs/fields.ts";
import { filterRefs, type RefFilter } from "./shared/refs/filter.ts";

/** Options of {@linkcode forEachRef}. */
export interface ForEachRefOptions extends RefFilter {
  /** Full names, their leading directories such as `refs/tags`, or globs for full names. */
  patterns?: readonly string[];
  /** Leave out the refs that these patterns pick. */
  exclude?: readonly string[];
  /** Give only the first so many. 0 gives all. */
  count?: number;
  /**
   * What to find out about each ref, named as in `--format`: `"upstream:track"`, `"*subject"`.
   * Layout and `trailers` are for the command only.
   */
  fields?: readonly string[];
}

/** One ref of {@linkcode forEachRef}. */
export interface RefWithFields {
  /** The full name. */
  name: string;
  /** The object that it points at. */
  oid: Oid;
  /** For a symbolic ref: the full name that it leads to. */
  target?: string;
  /** The text of each field that was asked for. */
  fields: Record<string, string>;
}

/** The refs, by name unless `sort` says otherwise. */
export async function forEachRef(
  repo: Repository,
  options: ForEachRefOptions = {},
): Promise<RefWithFields[]> {
  const { patterns = [], exclude = [], ignoreCase, count } = options;
  const read = await fieldReader(repo, options.fields ?? []);
  const [isPicked, isExcluded] = [patterns, exclude].map((list) => matcher(list, ignoreCase));
  const candidates = repo.refs.list(ignoreCase ? "refs/" : sharedDirectory(patterns))
    .filter(({ name }) => (patterns.length === 0 || isPicked(name)) && !isExcluded(name));
  const refs = await filterRefs(repo, candidates, { ...options, patterns: [] });
  return await Array.fromAsync(refs.slice(0, count || undefined), async (ref) => {
    const { name, oid, target } = ref;
    return { name, oid, target, fields: await read(ref) };
  });
}

function matcher(patterns: readonly string[], ignoreCase?: boolean): (name: string) => boolean {
  const globs = patterns.map((pattern) => compileGlob(pattern, { pathname: true, ignoreCase }));
  const directories = patterns.map((pattern) => pattern.replace(/\/?$/, "/"));
  return (name) =>
    globs.some((fits) => fits(name)) || directories.some((start) => name.startsWith(start));
}

/** Keeps a list of branches from reading every tag and remote-tracking branch. */
function sharedDirectory(patterns: readonly string[]): string {
  return ["refs/heads/", "refs/tags/", "refs/remotes/"].find((directory) =>
    patterns.length > 0 && patterns.every((pattern) => `${pattern}/`.startsWith(directory))
  ) ?? "refs/";
}
