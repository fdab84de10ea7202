/**
 * The `-p` of `add`, `commit`, `reset`, `restore`, `checkout` and `stash`. This file chooses the diff
 * and applies what is picked, once all is answered. offers.ts cuts a file's diff into questions,
 * dialogue.ts asks them on a `Screen` (screen.ts), and edit.ts opens a hunk in the editor.
 *
 * @module
 */
import { join } from "@std/path";
import { GitsnapError, hasCode } from "../../base/error.ts";
import { Mode } from "../../format/object/tree.ts";
import { type FilePatch, reversePatches } from "../../format/patch/parse.ts";
import { diff } from "../../ops/diff.ts";
import type { FileDiff } from "../../ops/shared/diff/types.ts";
import {
  applyPicked,
  checkPicked,
  type Place,
  storeFiltered,
} from "../../ops/shared/patch/picked.ts";
import type { StashEntry } from "../../ops/stash/entries.ts";
import type { PushStashOptions } from "../../ops/stash/push.ts";
import { lstat } from "../../system/files.ts";
import { usageError } from "../flags.ts";
import type { Session } from "../session.ts";
import { Dialogue } from "./dialogue.ts";
import { offersIn, patchesFor, reverseDiff } from "./offers.ts";
import { Screen, type Wording } from "./screen.ts";

interface Picking extends Wording {
  /** The two sides, as `diff` takes them. */
  sides: { from?: string; staged?: boolean };
  paths: readonly string[];
  /** Where the hunks go, so an edited one must fit there. Absent for a stash. */
  place?: Place;
}

/** `add -p`. */
export async function stageHunks(session: Session, paths: readonly string[]): Promise<void> {
  await applyPicked(session.repo, { index: await pickToStage(session, paths) });
}

/** For `add -p` and `commit -p`: the picked changes to the index. */
export async function pickToStage(
  session: Session,
  paths: readonly string[],
): Promise<FilePatch[]> {
  const patches = await pick(session, { verb: "Stage", sides: {}, paths, place: "index" }) ?? [];
  await storeFiltered(session.repo, patches);
  return patches;
}

/** `restore -p`, `checkout -p` and `reset -p`. Without `source`, files go back to the index. */
export async function restoreHunks(
  session: Session,
  options: { source?: string; staged?: boolean; worktree?: boolean; paths: readonly string[] },
): Promise<void> {
  const { source, staged, worktree, paths } = options;
  if (!staged && !worktree) throw usageError("neither the index nor the files are to be restored");
  const place = worktree ? "files" : "index";
  const name = [staged && "index", worktree && "worktree"].filter(Boolean).join(" and ");
  const undoes = source === undefined || source === "HEAD" || source === "@";
  const wording: Wording = !undoes
    ? { verb: "Apply", where: ` to ${name}` }
    : worktree
    ? { verb: "Discard", where: ` from ${name}`, undoes }
    : { verb: "Unstage", undoes };
  // Before the first commit, a staged diff without `from` starts from nothing.
  const from = worktree ? source ?? (staged ? "HEAD" : undefined) : undoes ? undefined : source;
  const picked = await pick(session, {
    ...wording,
    sides: { from, staged: !worktree },
    paths,
    place,
  });
  const patches = undoes ? reversePatches(picked ?? []) : picked ?? [];
  await applyPicked(
    session.repo,
    staged && worktree ? await forBothPlaces(session, patches) : { [place]: patches },
  );
}

/** The hunks of a file that do not fit the index go to the worktree alone, if the user agrees. */
async function forBothPlaces(
  session: Session,
  patches: FilePatch[],
): Promise<Record<Place, FilePatch[]>> {
  const both: Record<Place, FilePatch[]> = { files: [], index: [] };
  for (const [path, own] of Map.groupBy(patches, ({ oldPath, newPath }) => oldPath ?? newPath!)) {
    if (await fits(session, own, "index")) both.index.push(...own);
    else {
      session.out.line(`The selected hunks of ${session.quote(path)} do not apply to the index!`);
      if (!await new Screen(session).confirm("Apply them to the worktree anyway? ")) continue;
    }
    both.files.push(...own);
  }
  return both;
}

/** `stash -p`. Returns the new entry, or `null` when there was nothing to pick from. */
export async function stashHunks(
  session: Session,
  options: PushStashOptions,
): Promise<StashEntry | null> {
  const { paths = [] } = options;
  const patches = await pick(session, { verb: "Stash", sides: { from: "HEAD" }, paths });
  if (!patches) return null;
  if (patches.length === 0) throw new GitsnapError("not_found", "No changes selected");
  const { stashPicked } = await import("../../ops/stash/picked.ts");
  return await stashPicked(session.repo, patches, options);
}

async function pick(session: Session, picking: Picking): Promise<FilePatch[] | undefined> {
  if (session.json) throw usageError("--patch asks questions, so it cannot go with --json");
  const { undoes, place } = picking;
  const files = await changedFiles(session, picking);
  const offered = files.filter((file) => offersIn(file).length > 0);
  if (offered.length === 0) {
    if (place) session.out.line(files.length > 0 ? "Only binary files changed." : "No changes.");
    return files.length > 0 ? [] : undefined;
  }
  const screen = new Screen(session, picking);
  const patches: FilePatch[] = [];
  for (const file of offered) {
    const dialogue = new Dialogue(screen, file, (offer) => {
      const edited = patchesFor(file, [offer]);
      // A stashed hunk is taken out of the files, which are its new side.
      return fits(session, undoes || !place ? reversePatches(edited) : edited, place ?? "files");
    });
    const goesOn = await dialogue.run();
    patches.push(...patchesFor(file, dialogue.offers.filter(({ isPicked }) => isPicked)));
    if (!goesOn) break;
  }
  return patches;
}

async function changedFiles({ repo }: Session, picking: Picking): Promise<FileDiff[]> {
  const { sides, paths, place, verb } = picking;
  const all = await Array.fromAsync(diff(repo, {
    ...sides,
    paths,
    renames: false,
    relative: false,
    skipTextconv: true,
    context: Math.max(1, repo.config.integer("diff.context") ?? 3),
  }));
  const isConflict = ({ kind }: FileDiff) => kind === "unmerged" || kind === "combined";
  const conflicts = new Set(all.filter(isConflict).map(({ path }) => path));
  for (const path of conflicts) repo.context.notice("warning", `ignoring unmerged: ${path}`);
  // Of a submodule, a patch can change only the commit in the index.
  const isOffered = ({ path, before, after }: FileDiff) =>
    !conflicts.has(path) && (![before?.mode, after?.mode].includes(Mode.gitlink) ||
      (place === "index" && before?.oid !== after?.oid));
  // As in git, a stash picks from HEAD's files as they are on disk, whatever the index has of them.
  const isStashable = ({ kind, path }: FileDiff) =>
    kind !== "added" && (kind !== "deleted" || !lstat(join(repo.worktree!, path))?.isFile);
  const files = all.filter((file) => isOffered(file) && (place || isStashable(file)));
  return verb === "Apply" ? files.map(reverseDiff) : files;
}

async function fits({ repo }: Session, patches: FilePatch[], place: Place): Promise<boolean> {
  try {
    await checkPicked(repo, patches, place);
    return true;
  } catch (error) {
    if (hasCode(error, "patch_failed")) return false;
    throw error;
  }
}
