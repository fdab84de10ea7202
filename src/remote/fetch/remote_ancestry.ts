/**
 * Asks a remote whether one commit leads to another, where we lack the history between them. The
 * protocol has no such question, but a pack leaves out all that the `have` lines reach.
 *
 * @module
 */
import { type Chunks, concatBytes } from "../../base/bytes.ts";
import { hasCode } from "../../base/error.ts";
import type { Oid } from "../../format/hash.ts";
import { parseCommitLinks } from "../../format/object/commit.ts";
import { PACK_HEADER_LENGTH, parsePackHeader } from "../../format/pack/pack.ts";
import { unpackInMemory } from "../../store/pack/in_memory.ts";
import type { Context } from "../../system/context.ts";
import { isTransient } from "../retry.ts";
import { fixedHaves } from "./negotiate.ts";
import type { PackRequest, PackSource } from "./types.ts";

/** Whether `commit` is among `tips` or their ancestors. `source` is of no use afterwards. */
export async function isAncestorOnRemote(
  context: Context,
  source: PackSource,
  commit: Oid,
  tips: readonly Oid[],
): Promise<boolean> {
  if (tips.length === 0 || tips.includes(commit)) return tips.length > 0;
  const ask = async (filter: string | undefined): Promise<boolean> => {
    const options = { filter, thin: true };
    try {
      const canWant = source.allowsAnyOidInWant ||
        (await source.listRefs()).refs.some(({ oid }) => oid === commit);
      return canWant && source.canDeepen
        ? await isLeftOut(source, commit, tips, options)
        : await isParentInPack(context, source, commit, tips, options);
    } catch (error) {
      if (!hasCode(error, "server_error", "protocol", "missing_object") || isTransient(error)) {
        throw error;
      }
      // The server bans this filter, or else does not have the commit.
      return filter !== undefined && await ask(undefined);
    }
  };
  return await ask(source.canFilter ? "tree:0" : undefined);
}

type PackOptions = Pick<PackRequest, "filter" | "thin">;

/** Wants `commit` alone and claims to have `tips`: the pack is empty if they reach it. */
function isLeftOut(
  source: PackSource,
  commit: Oid,
  tips: readonly Oid[],
  options: PackOptions,
): Promise<boolean> {
  const request = { ...options, wants: [commit], haves: fixedHaves(tips), deepen: { depth: 1 } };
  return source.fetchPack(request, async (pack) => await countEntries(pack) === 0);
}

/** For a server that gives out only its refs' tips: wants those, and looks for a child of `commit`. */
function isParentInPack(
  context: Context,
  source: PackSource,
  commit: Oid,
  tips: readonly Oid[],
  options: PackOptions,
): Promise<boolean> {
  return source.fetchPack(
    { ...options, wants: tips, haves: fixedHaves([commit]) },
    async (pack) => {
      const objects = await unpackInMemory(context, source.hash, pack, { skipBlobs: true });
      return objects.entries().some(([oid, { type, data }]) =>
        type === "commit" &&
        parseCommitLinks(data, source.hash, `commit ${oid}`).parents.includes(commit)
      );
    },
  );
}

/** Reads no further than the header. */
async function countEntries(pack: Chunks): Promise<number> {
  let start = new Uint8Array();
  for await (const chunk of pack) {
    start = concatBytes([start, chunk]);
    if (start.length >= PACK_HEADER_LENGTH) break;
  }
  return parsePackHeader(start, "the remote's pack");
}
