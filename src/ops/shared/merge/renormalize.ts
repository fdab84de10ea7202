/** `merge.renormalize`: each version is checked out and staged again, in memory, before it is merged. */
import { collectBytes } from "../../../base/bytes.ts";
import type { Oid } from "../../../format/hash.ts";
import type { Renormalize } from "../../../history/merge/types.ts";
import { findInTree } from "../../../history/tree/files.ts";
import type { Index } from "../../../store/index/index.ts";
import type { Objects } from "../../../store/objects/objects.ts";
import type { Repository } from "../../../store/repository.ts";
import { lstat } from "../../../system/files.ts";
import { rereadable } from "../../../system/spool.ts";
import { Converter } from "../../../worktree/convert/convert.ts";
import { Pipeline } from "../../../worktree/convert/pipeline.ts";
import { Attributes } from "../../../worktree/rules/attributes.ts";

export async function renormalizer(
  { repo, index, attributes }: { repo: Repository; index: Index; attributes: Attributes },
  objects: Objects,
  { ours, theirs }: { ours: Oid; theirs: Oid },
): Promise<Renormalize> {
  const { context, config, worktree: top } = repo;
  // The merge may be the one that brings the first attributes.
  const hasOwn = lstat(`${top}/.gitattributes`) ||
    await findInTree(objects, ours, ".gitattributes");
  const rules = hasOwn ? attributes : Attributes.inTree(repo, index, theirs);
  const converter = new Converter(config, rules);
  return async (path: string, oid: Oid) => {
    await using pipeline = new Pipeline({ repo, context, config, top });
    const writing = await converter.forWriting(path);
    // An LFS object need not be downloaded to become the same pointer again.
    const filter = writing.filter === "lfs" ? undefined : writing.filter;
    const conversion = { ...writing, filter, crlf: writing.crlf && filter !== undefined };
    const written = await collectBytes(pipeline.toWorktree(objects, { path, oid, conversion }));
    const file = { path, isStored: true, conversion: await converter.forStoring(path) };
    return await pipeline.toBlob(file, rereadable(written));
  };
}
