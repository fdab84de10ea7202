import { compileGlob } from "../../../format/pattern/glob.ts";
import type { Oid } from "../../../format/hash.ts";
import { BRANCHES, REMOTES, STASH_REF, TAGS } from "../../../format/refs/name.ts";
import type { CommitCache } from "../../../history/walk/commit_cache.ts";
import type { Repository } from "../../../store/repository.ts";
import type { Decoration } from "./types.ts";

const KINDS = [[BRANCHES, "branch"], [REMOTES, "remote"], [TAGS, "tag"]] as const;

/** The labels of every commit that has any: `HEAD` first, then refs in reverse order of name. */
export async function readDecorations(
  { refs, objects, config }: Repository,
  commitCache: CommitCache,
): Promise<Map<Oid, Decoration[]>> {
  const decorations = new Map<Oid, Decoration[]>();
  const add = (oid: Oid, decoration: Decoration) =>
    decorations.getOrInsert(oid, []).push(decoration);
  const hidden = config.strings("log.excludeDecoration").map(refPattern);
  const otherKind = config.string("log.initialDecorationSet") === "all" ? "other" : undefined;
  const isShown = (name: string) => !hidden.some((matches) => matches(name));

  for (const oid of commitCache.grafts.keys()) add(oid, { kind: "grafted", name: "grafted" });
  const head = refs.head();
  const current = head.branch && isShown("HEAD") && isShown(head.branch) ? head.branch : undefined;
  if (head.oid && current) add(head.oid, { kind: "branch", name: current, current: true });
  else if (head.oid && isShown("HEAD")) add(head.oid, { kind: "head", name: "HEAD" });

  for (const { name, oid, peeled } of refs.list().reverse()) {
    const replaced = name.slice(name.lastIndexOf("/") + 1);
    if (commitCache.replacements.get(replaced) === oid && name.startsWith("refs/replace/")) {
      add(replaced, { kind: "replaced", name: "replaced" });
    }
    const kind = name === STASH_REF
      ? "stash"
      : KINDS.find(([prefix]) => name.startsWith(prefix))?.[1] ?? otherKind;
    if (!kind || name === current || !isShown(name) || !objects.has(oid)) continue;
    add(kind === "tag" ? peeled ?? (await objects.peel(oid)).oid : oid, { kind, name });
  }
  return decorations;
}

function refPattern(pattern: string): (name: string) => boolean {
  const full = /^(refs\/|HEAD$)/.test(pattern) ? pattern.replace(/\/$/, "") : `refs/${pattern}`;
  const matches = compileGlob(full);
  return (name) => matches(name) || name.startsWith(`${full}/`);
}
