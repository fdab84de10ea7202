/**
 * From changed paths to file diffs. `Differ` detects renames and classifies each change;
 * contents.ts adds line counts and hunks, as the `diff` attribute asks (drivers.ts).
 * worktree_blobs.ts lets both read unstaged files as if they were blobs, and version_files.ts
 * hands blobs to programs as if they were files.
 *
 * @module
 */
import { compareText } from "../../../base/text.ts";
import type { Oid } from "../../../format/hash.ts";
import type { Pathspec } from "../../../format/pattern/pathspec.ts";
import { Mode } from "../../../format/object/tree.ts";
import { configuredRenames, renameLimitWarning } from "../../../history/diff/rename_settings.ts";
import { detectRenames, type RenameOptions } from "../../../history/diff/renames.ts";
import { type Change, diffTrees, kindOfChange } from "../../../history/diff/trees.ts";
import { Index } from "../../../store/index/index.ts";
import type { Objects } from "../../../store/objects/objects.ts";
import { ContentDiffer } from "./contents.ts";
import { DiffDrivers } from "./drivers.ts";
import { attributesIn, type DiffHost } from "./host.ts";
import type { Pickaxe } from "./pickaxe.ts";
import { fileOrder, relativeDirectory } from "./scope.ts";
import type { CommitDiff, DiffSettings, FileDiff } from "./types.ts";

/** A change whose new side may be in the worktree. */
export type Pair = Change & Pick<FileDiff, "unstaged" | "dirty">;

/** Turns changes into file diffs. It keeps settings and attributes, so one serves a whole log. */
export class Differ {
  readonly #host: DiffHost;
  readonly #objects: Objects;
  readonly #settings: DiffSettings;
  readonly #renames: RenameOptions | undefined;
  readonly #contents: ContentDiffer;
  readonly #directory: string;
  readonly #order: (files: FileDiff[]) => FileDiff[];
  readonly #drivers: DiffDrivers;
  #pickaxe: Pickaxe | undefined;

  /** `.gitattributes` files that the worktree lacks are looked for in `index`. */
  constructor(
    host: DiffHost,
    settings: DiffSettings = {},
    { objects = host.objects, index = new Index() }: { objects?: Objects; index?: Index } = {},
  ) {
    const { config } = host;
    const drivers = new DiffDrivers(host, attributesIn(host, index));
    this.#host = host;
    this.#objects = objects;
    this.#drivers = drivers;
    this.#settings = settings;
    this.#directory = relativeDirectory(host, settings);
    this.#order = fileOrder(host, settings);
    this.#renames = renameOptions(host, settings);
    this.#contents = new ContentDiffer(objects, config, drivers, settings);
  }

  /** How two trees differ. An absent one is empty. */
  async trees(
    from: Oid | undefined,
    to: Oid | undefined,
    pathspec?: Pathspec,
  ): Promise<FileDiff[]> {
    return await Array.fromAsync(this.describe(await this.#list(from, to, pathspec)));
  }

  /** What the commit with `tree` changed, given the trees of its parents. */
  async commit(parents: readonly Oid[], tree: Oid, pathspec?: Pathspec): Promise<CommitDiff> {
    if (parents.length < 2) return { files: await this.trees(parents[0], tree, pathspec) };
    const lists: FileDiff[][] = [];
    for (const parent of parents) lists.push(await this.#list(parent, tree, pathspec));
    return {
      files: await Array.fromAsync(this.describe(lists[0], false)),
      combined: await Array.fromAsync(this.describe(combinedFiles(lists))),
    };
  }

  /** Finds renames and names each change. `unmerged` entries come before changes of their path. */
  async classify(pairs: readonly Pair[], unmerged: readonly FileDiff[] = []): Promise<FileDiff[]> {
    if (this.#host.config.string("diff.ignoreSubmodules") === "all") {
      pairs = pairs.filter(({ before, after, unstaged, dirty }) =>
        unstaged || dirty || [before, after].some((side) => side && side.mode !== Mode.gitlink)
      );
    }
    if (this.#directory) {
      pairs = pairs.filter(({ path }) => path.startsWith(this.#directory));
      unmerged = unmerged.filter(({ path }) => path.startsWith(this.#directory));
    }
    const renames = this.#renames;
    const paired = renames ? await detectRenames(this.#objects, pairs, renames) : pairs;
    const classified = paired.map((pair): FileDiff => {
      const { path, oldPath, similarity, before, after, unstaged, dirty } = pair;
      return {
        path,
        kind: kindOfChange(pair),
        oldPath,
        similarity,
        before,
        after,
        unstaged,
        dirty,
      };
    });
    const files = await this.pick(classified);
    if (unmerged.length === 0 || this.#settings.pickaxe) return this.#order(files);
    const isLater = (file: FileDiff) => Number(file.kind !== "combined");
    return this.#order(
      [...unmerged, ...files].sort((a, b) =>
        isLater(a) - isLater(b) || compareText(a.path, b.path)
      ),
    );
  }

  /** The files that the pickaxe picks, if there is one. */
  async pick(files: FileDiff[]): Promise<FileDiff[]> {
    const { pickaxe } = this.#settings;
    if (!pickaxe) return files;
    this.#pickaxe ??= new (await import("./pickaxe.ts")).Pickaxe(
      this.#objects,
      this.#drivers,
      this.#settings,
      pickaxe,
    );
    await this.#objects.prefetch(files.flatMap(blobsOf));
    return await this.#pickaxe.pick(files);
  }

  /** The files of the kinds that are asked for, one at a time, in the detail that is asked for. */
  async *describe(all: readonly FileDiff[], mayHaveHunks = true): AsyncGenerator<FileDiff> {
    const { detail = "hunks", kinds, ignoreSpace } = this.#settings;
    const files = kinds ? all.filter(({ kind }) => kinds.includes(kind)) : all;
    if (detail === "names") return yield* files;
    await this.#objects.prefetch(files.flatMap(blobsOf));
    for (const file of files) {
      await this.#host.context.checkpoint();
      const described = await this.#contents.describe(file, mayHaveHunks && detail === "hunks");
      if (!ignoreSpace || !isUnchanged(described)) yield described;
    }
  }

  async #list(
    from: Oid | undefined,
    to: Oid | undefined,
    pathspec?: Pathspec,
  ): Promise<FileDiff[]> {
    return await this.classify(await diffTrees(this.#objects, from, to, pathspec));
  }
}

function renameOptions(
  { config, context }: DiffHost,
  { renames, renameLimit, renameThreshold }: DiffSettings,
): RenameOptions | undefined {
  const configured = configuredRenames(config);
  if (!(renames ?? configured)) return undefined;
  return {
    copies: renames === undefined ? configured?.copies : renames === "copies",
    threshold: renameThreshold,
    limit: renameLimit ?? config.integer("diff.renameLimit"),
    onLimit: renameLimitWarning(context, "diff"),
  };
}

/** The files that differ from every parent. */
function combinedFiles(lists: readonly FileDiff[][]): FileDiff[] {
  return [...Map.groupBy(lists.flat(), ({ path }) => path)]
    .filter(([, files]) => files.length === lists.length)
    .map(([path, files]) => ({
      path,
      kind: "combined",
      parents: files.map((file) => ({
        kind: kindOfChange({ ...file, isCopy: file.kind === "copied" }),
        before: file.before,
      })),
      after: files[0].after,
    }));
}

function isUnchanged({ kind, before, after, additions, deletions, dirty }: FileDiff): boolean {
  const isSameFile = kind === "modified" && before!.mode === after!.mode && !dirty;
  return isSameFile && additions === 0 && deletions === 0;
}

function blobsOf(file: FileDiff): Oid[] {
  if (file.kind === "unmerged") return [];
  return [file.after, ...(file.parents ?? [file]).map(({ before }) => before)]
    .flatMap((version) => version && version.mode !== Mode.gitlink ? [version.oid] : []);
}
