/**
 * Creates, lists and deletes tags. shared/tag_object.ts stores an annotated tag; filtering and
 * deleting are shared with `branch`, in shared/refs/.
 *
 * @module
 */
import { GitsnapError } from "../base/error.ts";
import type { Oid } from "../format/hash.ts";
import { type CleanupMode, subjectOf } from "../format/object/message.ts";
import type { ObjectType } from "../format/object/object.ts";
import { displayRefName, tagRef, TAGS } from "../format/refs/name.ts";
import { withoutSignature } from "../format/object/tag.ts";
import { resolveRevision } from "../history/revision/resolve.ts";
import { resolveIdentity } from "../store/identity.ts";
import { removeState } from "../store/operation_state.ts";
import { updateRefs } from "../store/refs/transaction.ts";
import type { Repository } from "../store/repository.ts";
import { emptyMessage, finishMessage, type MessageEditor } from "./shared/commit/edit_message.ts";
import { deleteRefs, type DeleteRefsResult } from "./shared/refs/delete.ts";
import { filterRefs, type RefFilter } from "./shared/refs/filter.ts";
import { createTagObject } from "./shared/tag_object.ts";

/** Options of {@linkcode createTag}. */
export interface CreateTagOptions {
  /** The short name. */
  name: string;
  /** The revision to tag. By default `HEAD`. */
  target?: string;
  /** Makes an annotated tag. Without this, `editor` or `sign`, the tag is only a ref. */
  message?: string;
  /** Lets a person write or change the message. */
  editor?: MessageEditor;
  /** How to tidy the message. By default `strip`. */
  cleanup?: CleanupMode;
  /** Whether to sign, or with which key. By default as `tag.gpgSign` and the environment ask. */
  sign?: boolean | string;
  /** Replace a tag of that name. */
  force?: boolean;
}

/** What {@linkcode createTag} did. */
export interface CreateTagResult {
  /** The short name. */
  name: string;
  /** The tag object, or for a lightweight tag its target. */
  oid: Oid;
  /** What the tag was before, if it existed. */
  previous?: Oid;
}

/** Options of {@linkcode listTags}. */
export interface ListTagsOptions extends RefFilter {
  /** Also read each tag's message. */
  messages?: boolean;
}

/** One tag. */
export interface TagInfo {
  /** The short name. */
  name: string;
  /** The tag object, or for a lightweight tag its target. */
  oid: Oid;
  /** If asked for: its message without any signature, or for a lightweight tag its commit's. */
  message?: string;
}

/** Creates a lightweight or an annotated tag. */
export async function createTag(
  repo: Repository,
  options: CreateTagOptions,
): Promise<CreateTagResult> {
  const { name } = options;
  const ref = tagRef(name);
  if (name === "HEAD") {
    repo.context.notice("warning", "a tag named 'HEAD' makes HEAD ambiguous, and git refuses it");
  }
  const object = await resolveRevision(repo, options.target ?? "HEAD");
  const { type } = await repo.objects.info(object);
  const previous = repo.refs.oid(ref);
  if (previous && !options.force) {
    throw new GitsnapError("already_exists", `tag '${name}' already exists`, {
      hint: "Choose another name, or replace it with --force.",
      data: { ref },
    });
  }
  const sign = options.sign ?? (repo.config.boolean("tag.gpgSign") || undefined);
  let oid = object;
  if (options.message !== undefined || options.editor || sign) {
    const message = await tagMessage(repo, options, previous);
    oid = await createTagObject(repo, repo.objects, { name, object, type, message, sign });
    removeState(repo, "TAG_EDITMSG");
  }
  const reason = `tag: tagging ${object.slice(0, 7)} (${await describe(repo, object, type)})`;
  await updateRefs(repo, [{ name: ref, to: oid, expected: previous ?? null, reason }]);
  return { name, oid, previous };
}

/** The tags, by name unless `sort` or `tag.sort` says otherwise. */
export async function listTags(
  repo: Repository,
  options: ListTagsOptions = {},
): Promise<TagInfo[]> {
  const sort = [...repo.config.strings("tag.sort"), ...options.sort ?? []];
  const tags: TagInfo[] = [];
  for (const { name, oid } of await filterRefs(repo, repo.refs.list(TAGS), { ...options, sort })) {
    const message = options.messages ? await messageOf(repo, oid) : undefined;
    tags.push({ name: displayRefName(name), oid, message });
  }
  return tags;
}

/** Deletes tags by their short names. */
export function deleteTags(
  repo: Repository,
  options: { names: readonly string[] },
): Promise<DeleteRefsResult> {
  return deleteRefs(repo, options.names, (name) => {
    const oid = repo.refs.oid(TAGS + name);
    if (oid) return { name: TAGS + name, oid };
    throw new GitsnapError("not_found", `tag '${name}' not found`);
  });
}

async function tagMessage(
  repo: Repository,
  { message, editor, cleanup = "strip" }: CreateTagOptions,
  previous: Oid | undefined,
): Promise<string> {
  // Nobody should write a message and only then learn that it cannot be used.
  resolveIdentity(repo, "committer");
  const wasAnnotated = previous && (await repo.objects.info(previous)).type === "tag";
  const text = message ?? (wasAnnotated && editor ? await messageOf(repo, previous) : "");
  const final = await finishMessage(repo, { fileName: "TAG_EDITMSG", text, cleanup, editor });
  if (final === "" && message === undefined) throw emptyMessage();
  return final;
}

async function messageOf({ objects }: Repository, oid: Oid): Promise<string> {
  const { type } = await objects.info(oid);
  if (type === "commit") return (await objects.readCommit(oid)).message;
  return type === "tag" ? withoutSignature((await objects.readTag(oid)).message) : "";
}

async function describe({ objects }: Repository, oid: Oid, type: ObjectType): Promise<string> {
  if (type !== "commit") return type === "tag" ? "other tag object" : `${type} object`;
  const { message, committer } = await objects.readCommit(oid);
  const day = new Date(committer.timestamp * 1000).toJSON()?.slice(0, 10);
  return `${subjectOf(message)}, ${day}`;
}
