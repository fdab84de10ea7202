/** Applies the hunks that a user has picked from a diff, as `add -p` and its like do. */
import type { FilePatch } from "../../../format/patch/parse.ts";
import type { Index } from "../../../store/index/index.ts";
import { lockIndex, readIndex } from "../../../store/index/io.ts";
import type { Repository } from "../../../store/repository.ts";
import { Patcher } from "./patcher.ts";
import { PatchTarget } from "./target.ts";

export type Place = "files" | "index";

/** Checks that all the patches fit, and returns the function that writes them. */
export async function planPicked(
  target: PatchTarget,
  patches: readonly FilePatch[],
): Promise<() => Promise<void>> {
  const patcher = new Patcher(target, { arePicked: true });
  patcher.startDiff(patches);
  for (const patch of patches) await patcher.add(patch);
  target.check(patcher.contents);
  return () => target.write(patcher.contents);
}

export function targetIn(repo: Repository, place: Place, index: Index): PatchTarget {
  return new PatchTarget({ repo, context: repo.context }, place, index);
}

/** Fails with `patch_failed` unless the patches fit. */
export async function checkPicked(
  repo: Repository,
  patches: readonly FilePatch[],
  place: Place,
): Promise<void> {
  await using target = targetIn(repo, place, await readIndex(repo));
  await planPicked(target, patches);
}

/** Each place has patches of its own, so the index and the files need not agree. */
export async function applyPicked(
  repo: Repository,
  patches: Partial<Record<Place, readonly FilePatch[]>>,
): Promise<void> {
  using locked = patches.index?.length ? await lockIndex(repo) : undefined;
  const index = locked?.index ?? await readIndex(repo);
  await using stack = new AsyncDisposableStack();
  const writes = [];
  for (const place of ["files", "index"] as const) {
    const own = patches[place];
    if (own?.length) writes.push(await planPicked(stack.use(targetIn(repo, place, index)), own));
  }
  for (const write of writes) await write();
  await locked?.commit();
}

/** Patches `index` in memory. */
export async function stagePicked(
  repo: Repository,
  index: Index,
  patches: readonly FilePatch[],
): Promise<void> {
  await using target = targetIn(repo, "index", index);
  await (await planPicked(target, patches))();
}

/** A diff only shows the pointer of an LFS file. Before that is staged, the content is stored. */
export async function storeFiltered(
  repo: Repository,
  patches: readonly FilePatch[],
): Promise<void> {
  await using files = targetIn(repo, "files", await readIndex(repo));
  for (const { newPath } of patches) {
    if (newPath && (await files.attributes.of(newPath)).get("filter")) await files.read(newPath);
  }
}
