/** One try at publishing: read the branch as it is now, build on it, and push under a lease. */
import { GitsnapError, hasCode } from "../../base/error.ts";
import { parentPath } from "../../base/repo_path.ts";
import type { Oid } from "../../format/hash.ts";
import type { Pointer } from "../../format/lfs/pointer.ts";
import type { Commit } from "../../format/object/commit.ts";
import type { Header } from "../../format/object/headers.ts";
import { BRANCHES, TAGS } from "../../format/refs/name.ts";
import { checkSafePath } from "../../format/safe_path.ts";
import { type Change, type ChangeKind, kindOfChange } from "../../history/diff/trees.ts";
import { editTree, type TreeEdit } from "../../history/tree/edit.ts";
import { openPackSource, type PackSource } from "../../remote/fetch/source.ts";
import { LOST_RACE } from "../../remote/push/races.ts";
import type { RefCommand } from "../../remote/push/receiver.ts";
import { RemoteTrees } from "../../remote/fetch/remote_trees.ts";
import type { ConnectOptions } from "../../remote/transport.ts";
import { parseRemoteUrl } from "../../remote/url.ts";
import type { Settings } from "../../store/config/config.ts";
import type { Objects } from "../../store/objects/objects.ts";
import { createCommit } from "../shared/commit/create.ts";
import type { Inspection } from "../shared/push/inspection.ts";
import { createTagObject } from "../shared/tag_object.ts";
import { hasAttributes, rulesAfter } from "./attributes.ts";
import { type CompareRules, compareWithBranch } from "./compare.ts";
import { type Content, contentInMemory } from "./content.ts";
import { removalFilter } from "./globs.ts";
import type { LfsPublication } from "./lfs.ts";
import { enforceDeleteLimit } from "./max_delete.ts";
import type { ParsedOptions } from "./options.ts";
import { newObjectsOf, pushCommands } from "./send.ts";
import { PublishObjects } from "./objects.ts";
import { destinationPaths } from "./destination.ts";
import { backupRef } from "./recovery.ts";
import { SourceBlobs } from "./source_blobs.ts";
import { branchNameWarning, findTarget, type Target } from "./target.ts";
import type { PublishOptions, PublishResult } from "./types.ts";
import type { BranchReader } from "./update.ts";

/** All that a publish needs: the options as given, and what was made of them. */
export interface PublishRequest extends ParsedOptions {
  options: PublishOptions;
  url: string;
  connection: ConnectOptions;
  content: Content;
  /** For `update`: makes the content from the branch, in each attempt. */
  update?: (branch: BranchReader) => Promise<Content>;
  inspection: Inspection;
  rules: Omit<CompareRules, "isRemoved">;
}

/** The commit that an attempt builds on. Its trees and files are fetched as they are read. */
interface Base extends BranchReader {
  objects: Objects;
  /** Absent when the branch starts a new history. */
  commit: Commit | undefined;
  /** Reads a file such as `.gitattributes`, of the source or of the remote. */
  readRulesFile(oid: Oid): Promise<Uint8Array>;
  /** Reads a commit of the remote that the base need not reach. */
  readOtherCommit(oid: Oid): Promise<Commit>;
}

interface Plan {
  target: Target;
  changes: Change[];
  /** The tree of the new commit; absent when none is needed. */
  tree?: Oid;
}

type Outcome = Omit<PublishResult, "attempts"> | typeof LOST_RACE;

/**
 * Runs the attempts of one publish, and reuses the files' ids and the remote's trees between them.
 */
export class Publisher implements Disposable {
  /** Whether the latest attempt replaced the branch's history. */
  hasReplacedHistory = false;
  #settings: Settings;
  readonly #request: PublishRequest;
  readonly #blobs: SourceBlobs;
  /** The LFS pointer to the content of each blob that needed one. */
  readonly #pointers = new Map<Oid, Pointer>();
  #hasCheckedName = false;
  #remote: RemoteTrees | undefined;
  /** The commit that the previous attempt built on. */
  #lastBase: Oid | undefined;

  constructor(settings: Settings, request: PublishRequest) {
    this.#settings = settings;
    this.#request = request;
    this.#blobs = new SourceBlobs(settings.context);
  }

  [Symbol.dispose](): void {
    this.#blobs[Symbol.dispose]();
  }

  /** A repository on this machine is given objects, and has no use for pack entries. */
  get #isOnServer(): boolean {
    return parseRemoteUrl(this.#request.url).kind !== "local";
  }

  async attempt(settings: Settings): Promise<Outcome> {
    this.#settings = settings;
    const { url, connection } = this.#request;
    await using source = await openPackSource(this.#settings, url, connection);
    const target = await this.#findTarget(source);
    try {
      return await this.#publishTo(source, target);
    } catch (error) {
      // After another job's squash, the server no longer serves the commit that it advertised.
      if (!hasCode(error, "server_error") || !target.tip) throw error;
      await using again = await openPackSource(this.#settings, url, connection);
      if ((await this.#findTarget(again)).tip === target.tip) throw error;
      return LOST_RACE;
    }
  }

  async #findTarget(source: PackSource): Promise<Target> {
    const { config, context } = this.#settings;
    const { branch, tag, options: { branch: given, from, reset, repository } } = this.#request;
    const target = await findTarget(source, config, { branch, tag, from, reset });
    const warning = given && branchNameWarning(given, target, config, repository);
    if (warning && !this.#hasCheckedName) context.notice("warning", warning);
    this.#hasCheckedName = true;
    return target;
  }

  async #publishTo(source: PackSource, found: Target): Promise<Outcome> {
    const { branch, destination, inspection, update, options } = this.#request;
    const base = await this.#readBase(source, found);
    const { objects } = base;
    const compared = await this.#findChanges(base, await update?.(base) ?? this.#request.content);
    const { lfs } = compared;
    const { target, changes, tree } = await this.#plan(base, found, compared.changes);
    this.#refuseExistingTag(target, tree !== undefined);
    await inspection.inspect(objects, changes, { top: destination.path, isInLfs: lfs?.isInLfs });
    inspection.enforce();

    const { tip } = target;
    const parents = base.commit?.parents ?? [];
    const squashes = Boolean(options.squash && tree && tip);
    this.hasReplacedHistory = squashes ||
      (tip !== undefined && target.base !== tip && !parents.includes(tip));
    const dropsDefaultHistory = squashes && !branch && parents.length > 0;
    const backup = dropsDefaultHistory ? backupRef(target.branch, tip!) : undefined;

    let commit = tree ? undefined : target.base;
    if (!options.dryRun) {
      await lfs?.upload(base.lfs.remote, changes, options.repository);
      const pushed = await this.#push(objects, target, tree, backup);
      if (pushed === LOST_RACE) return pushed;
      commit = pushed;
    }
    return {
      changed: tree !== undefined || target.base !== tip,
      commit: commit ?? null,
      branch: target.branch.slice(BRANCHES.length),
      added: pathsOf(changes, "added"),
      modified: pathsOf(changes, "modified", "typeChanged"),
      deleted: pathsOf(changes, "deleted"),
      previous: tip ?? null,
      ...backup && { backup: backup.slice(BRANCHES.length) },
    };
  }

  async #readBase(source: PackSource, { base, branch }: Target): Promise<Base> {
    const { url, connection } = this.#request;
    const remote = this.#remote ??= new RemoteTrees(this.#settings.context, source);
    const objects = new PublishObjects(
      source.hash,
      this.#blobs.openers,
      source.objects ?? remote.objects,
      (oids) => base ? remote.load(source, base, oids) : Promise.resolve(),
    );
    if (base && this.#lastBase && !source.objects) {
      await remote.catchUp(source, this.#lastBase, base);
    }
    this.#lastBase = base;
    return {
      objects,
      commit: base ? await objects.readCommit(base) : undefined,
      lfs: { settings: this.#settings, remote: { ...connection, url, ref: branch } },
      find: async (path) => base ? await remote.find(source, base, path) : undefined,
      readBlob: async ({ oid }) => (await remote.readContents(source, base!, oid)).readBlob(oid),
      readRulesFile: (oid) =>
        objects.has(oid) ? objects.readBlob(oid) : remote.readBlob(source, base!, oid),
      async readOtherCommit(oid) {
        if (!source.objects) await remote.load(source, oid, [oid]);
        return await objects.readCommit(oid);
      },
    };
  }

  /** Decides whether `changes` need a commit, and if so makes its tree. */
  async #plan(base: Base, target: Target, changes: Change[]): Promise<Plan> {
    const { deleteLimit, rules, options: { squash, allowEmpty } } = this.#request;
    const { objects, commit } = base;
    if (deleteLimit && commit) {
      const deleted = pathsOf(changes, "deleted");
      await enforceDeleteLimit(objects, commit.tree, deleted, rules, deleteLimit);
    }
    const needsCommit = changes.length > 0 || allowEmpty || (squash && commit?.parents.length);
    if (!needsCommit) return { target, changes };
    const edits = changes.map(({ path, after }): TreeEdit => [path, after]);
    const tree = await editTree(objects, commit?.tree, edits);
    const { tip } = target;
    if (tip && tip !== target.base) {
      // A branch that is already this change on the base stays: a new commit would only rerun its CI.
      const old = await base.readOtherCommit(tip);
      if (old.tree === tree && old.parents.join() === target.base) {
        return { target: { ...target, base: tip }, changes: [] };
      }
    }
    return { target, changes, tree };
  }

  async #findChanges(
    { objects, commit, readRulesFile }: Base,
    content: Content,
  ): Promise<{ changes: Change[]; lfs?: LfsPublication }> {
    const theirs = commit?.tree;
    const { destination, rules, pagesFiles, options } = this.#request;
    const pathOf = await destinationPaths(objects, theirs, destination, content.isSingleFile);
    const areAllSent = !theirs && !options.dryRun && this.#isOnServer && !hasAttributes(content);
    const files = [
      ...await this.#editsFor(objects, content, pathOf, areAllSent),
      ...await this.#editsFor(objects, contentInMemory(pagesFiles, () => false), (name) => name),
    ];
    // `--remove` counts from the directory that gets the files, and `--to` may name a file.
    const directory = parentPath(pathOf("file"));
    const isRemoved = removalFilter(options.remove ?? [], content.removed ?? [], directory);
    const compare = async (files: readonly TreeEdit[]) => {
      const ours = await editTree(objects, undefined, files);
      return await compareWithBranch(objects, { theirs, ours }, { ...rules, isRemoved });
    };
    const changes = await compare(files);
    // Which attribute files the branch will have is known only from a first comparison.
    const publication = { theirs, files, changes };
    const attributes = await rulesAfter(objects, publication, readRulesFile);
    if (!attributes) return { changes };
    const { read, usesLfs } = attributes;
    const { convertFiles } = await import("./conversions.ts");
    const source = { objects, blobs: this.#blobs.openers };
    const converted = await convertFiles(this.#settings, source, publication, read);
    if (!usesLfs) {
      const isSame = converted.every(([, file], i) => file?.oid === files[i][1]?.oid);
      return { changes: isSame ? changes : await compare(converted) };
    }
    const lfs = new (await import("./lfs.ts")).LfsPublication(this.#settings, objects, read);
    return { lfs, changes: await compare(await lfs.withPointers(converted, this.#pointers)) };
  }

  async #editsFor(
    { hash }: Objects,
    content: Content,
    pathOf: (file: string) => string,
    areAllSent = false,
  ): Promise<TreeEdit[]> {
    const ids = await this.#blobs.idsOf(content, hash, areAllSent);
    return content.files.map(({ path, mode }, i): TreeEdit => {
      checkSafePath(pathOf(path), mode);
      return [pathOf(path), { mode, oid: ids[i] }];
    });
  }

  /**
   * Refuses an existing tag, unless it points at the result, as after an earlier run of the same
   * job.
   */
  #refuseExistingTag({ tag, base }: Target, needsCommit: boolean): void {
    if (!tag || (!needsCommit && (tag.peeled ?? tag.oid) === base)) return;
    const message = `the tag '${tag.name.slice(TAGS.length)}' already exists on the remote`;
    throw new GitsnapError("already_exists", message, {
      hint: "Choose another name. Nothing was changed.",
      data: { ref: tag.name },
    });
  }

  /** Commits `tree`, if there is one, pushes, and returns the branch's new tip. */
  async #push(
    objects: Objects,
    target: Target,
    tree: Oid | undefined,
    backup: string | undefined,
  ): Promise<Oid | undefined | typeof LOST_RACE> {
    const settings = this.#settings;
    const { url, connection, message, tag, tagMessage, options: { author, sign, squash } } =
      this.#request;
    const { branch, base, tip } = target;
    const parents = base && !squash ? [base] : [];
    // Two updates with one result in one second, as of a counter, would be the same commit, and
    // both would take it for theirs.
    const extraHeaders: Header[] = this.#request.update ? [["nonce", crypto.randomUUID()]] : [];
    const commit = tree &&
      await createCommit(settings, objects, { tree, parents, message, author, sign, extraHeaders });
    const items = commit ? await newObjectsOf(settings.context, objects, commit, base) : [];
    const object = commit ? commit.oid : base;
    const commands: RefCommand[] = object === tip ? [] : [{ name: branch, from: tip, to: object }];
    if (object && tag && !target.tag) {
      const name = tag.slice(TAGS.length);
      const details = { name, object, type: "commit", message: tagMessage, sign } as const;
      const oid = await createTagObject(settings, objects, details);
      items.push({ oid });
      commands.push({ name: tag, from: undefined, to: oid });
    }
    if (commands.length === 0) return object;
    const backupCommand = backup ? { name: backup, from: undefined, to: tip } : undefined;
    const ready = this.#isOnServer
      ? await this.#blobs.entriesFor(this.#request.content, objects.hash, items)
      : undefined;
    const wasAccepted = await pushCommands(
      settings,
      url,
      connection,
      { commands, objects, items, ready },
      backupCommand,
    );
    return wasAccepted ? object : LOST_RACE;
  }
}

function pathsOf(changes: readonly Change[], ...kinds: ChangeKind[]): string[] {
  return changes.filter((change) => kinds.includes(kindOfChange(change))).map(({ path }) => path);
}
