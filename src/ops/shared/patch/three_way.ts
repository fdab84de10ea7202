/** `apply --3way`: patches the blob that the patch was made from, and merges that with the file. */
import { hasCode } from "../../../base/error.ts";
import type { Oid } from "../../../format/hash.ts";
import { isRegularFile } from "../../../format/object/tree.ts";
import type { FilePatch } from "../../../format/patch/parse.ts";
import { mergeFile } from "../../../history/merge/file_merge.ts";
import { MIN_SHORT_ID, ShortIds } from "../../../store/objects/abbrev.ts";
import type { Repository } from "../../../store/repository.ts";
import { mergeSettings } from "../merge/settings.ts";
import { type ContentOptions, patchContent, type PatchedContent } from "./content.ts";
import type { Content, PatchTarget } from "./target.ts";

const LABELS = { base: "base", ours: "ours", theirs: "theirs" };

/** Gives `undefined` where there is nothing to merge with, and the patch has to fit as it is. */
export async function mergePatch(
  target: PatchTarget,
  patch: FilePatch,
  ours: Content,
  options: ContentOptions,
): Promise<PatchedContent & Pick<Content, "stages"> | undefined> {
  const repo = target.repo!;
  const { objects } = repo;
  const { mode } = ours;
  const path = patch.newPath!;
  const isNew = patch.oldPath === undefined;
  const base = isNew ? undefined : await findBlob(repo, patch.oldId);
  if (!isRegularFile(mode) || !(isNew || base)) return undefined;
  let theirs: PatchedContent;
  try {
    const data = base ? await objects.readBlob(base) : new Uint8Array();
    theirs = await patchContent(target, patch, data, options);
  } catch (error) {
    if (hasCode(error, "patch_failed")) return undefined;
    throw error;
  }
  const [ourId, theirId] = [
    await objects.write("blob", ours.data),
    await objects.write("blob", theirs.data),
  ];
  const settings = mergeSettings(repo, target.index, {}, target.attributes);
  const { version, isClean } = await mergeFile(
    { objects, options: { ...settings, algorithm: "myers", labels: LABELS }, notes: [] },
    {
      path,
      base: base ? { mode, oid: base } : undefined,
      ours: { mode, oid: ourId },
      theirs: { mode, oid: theirId },
      origins: [path, path, path],
    },
  );
  const stages = isClean ? undefined : [base, ourId, theirId];
  return { ...theirs, data: await objects.readBlob(version!.oid), stages };
}

async function findBlob(repo: Repository, id = ""): Promise<Oid | undefined> {
  const blobs: Oid[] = [];
  for (const oid of id.length < MIN_SHORT_ID ? [] : new ShortIds(repo).matching(id)) {
    if ((await repo.objects.info(oid)).type === "blob") blobs.push(oid);
  }
  return blobs.length === 1 ? blobs[0] : undefined;
}
