import { GitsnapError } from "../base/error.ts";
import type { Oid } from "../format/hash.ts";
import { BRANCHES, TAGS } from "../format/refs/name.ts";
import type { Ref } from "../store/refs/refs.ts";
import type { Repository } from "../store/repository.ts";

/** Options of {@linkcode showRef}. */
export interface ShowRefOptions {
  /** Keep the refs whose names end in one of these, as `main` fits `refs/heads/main`. */
  patterns?: readonly string[];
  /** The patterns are full names, and one that does not exist fails with `not_found`. */
  verify?: boolean;
  /** List branches. With neither this nor `tags`, every ref is listed. */
  branches?: boolean;
  /** List tags. */
  tags?: boolean;
  /** List `HEAD` first. */
  head?: boolean;
  /** Also tell what annotated tags lead to. */
  dereference?: boolean;
}

/** A ref and its value. */
export interface ListedRef {
  /** The full name. */
  name: string;
  /** The object that it points to. */
  oid: Oid;
  /** With `dereference`, for an annotated tag: the object that it leads to. */
  peeled?: Oid;
}

/** Lists refs, sorted by name. */
export async function showRef(
  repo: Repository,
  options: ShowRefOptions = {},
): Promise<ListedRef[]> {
  const refs = options.verify
    ? (options.patterns ?? []).map((name) => exactRef(repo, name))
    : chosenRefs(repo, options);
  const listed: ListedRef[] = [];
  for (const { name, oid, peeled: known } of refs) {
    const peeled = options.dereference ? known ?? (await repo.objects.peel(oid)).oid : oid;
    listed.push(peeled === oid ? { name, oid } : { name, oid, peeled });
  }
  return listed;
}

function exactRef({ refs }: Repository, name: string): Ref {
  const oid = refs.oid(name);
  if (oid) return { name, oid };
  throw new GitsnapError("not_found", `'${name}' - not a valid ref`, {
    hint: "Give the full name of a ref that exists, such as refs/heads/main.",
    data: { name },
  });
}

function chosenRefs({ refs }: Repository, options: ShowRefOptions): Ref[] {
  const { patterns = [], branches, tags } = options;
  const prefixes = [branches && BRANCHES, tags && TAGS].filter((prefix) => !!prefix) as string[];
  const head = options.head && refs.oid("HEAD");
  const fits = ({ name }: Ref) =>
    patterns.length === 0 || patterns.some((pattern) => `/${name}`.endsWith(`/${pattern}`));
  const found = (prefixes.length > 0 ? prefixes : ["refs/"]).flatMap((prefix) => refs.list(prefix));
  return [...head ? [{ name: "HEAD", oid: head }] : [], ...found.filter(fits)];
}
