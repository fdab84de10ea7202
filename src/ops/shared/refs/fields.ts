/**
 * The fields of a ref, such as `refname:short` or `*committerdate:iso`, which `--format` prints and
 * `--sort` orders by. This file has those of the ref itself, and object_fields.ts those of the
 * object that it points at.
 *
 * @module
 */
import { maskLogins } from "../../../base/mask.ts";
import { BRANCHES } from "../../../format/refs/name.ts";
import { shortRefName } from "../../../history/revision/ref_lookup.ts";
import { resolveCommit } from "../../../history/revision/resolve.ts";
import { aheadBehind } from "../../../history/walk/ancestry.ts";
import { CommitCache } from "../../../history/walk/commit_cache.ts";
import { pushDestinationOf, upstreamOf } from "../../../store/config/remotes.ts";
import type { Ref } from "../../../store/refs/refs.ts";
import type { Repository } from "../../../store/repository.ts";
import { listWorktrees } from "../../../store/worktrees.ts";
import { withSlashes } from "../../../system/paths.ts";
import { badArgument, type FieldValue, ObjectFields } from "./object_fields.ts";
import { trackingText } from "./tracking_text.ts";

export type Field = (ref: Ref) => Promise<FieldValue> | FieldValue;

/** Makes the readers of fields. They share what they have read, so keep one for a whole list. */
export class RefFields {
  readonly #repo: Repository;
  readonly #objectFields: ObjectFields;
  #commitCache: CommitCache | undefined;

  constructor(repo: Repository) {
    this.#repo = repo;
    this.#objectFields = new ObjectFields(repo);
  }

  /** Fails at once for a field that is unknown or malformed, even if no ref is ever read. */
  async compile(field: string): Promise<Field> {
    const repo = this.#repo;
    const [, star, name, argument = ""] = /^(\*?)([^:]*)(?::(.*))?$/s.exec(field)!;
    switch (name) {
      case "refname":
      case "symref": {
        const shown = this.#nameStyle(field, argument);
        return ({ name: own, target }) => {
          const full = name === "refname" ? own : target;
          return full === undefined ? "" : shown(full) + (star && "^{}");
        };
      }
      case "upstream":
      case "push":
        return this.#counterpart(field, name, argument);
      case "HEAD": {
        const current = repo.refs.head().branch ?? "HEAD";
        return (ref) => ref.name === current ? "*" : " ";
      }
      case "worktreepath": {
        const worktrees = listWorktrees(repo).filter(({ isBare }) => !isBare);
        const paths = new Map(worktrees.map(({ refs, path }) => [refs.head().branch, path]));
        return (ref) => withSlashes(paths.get(ref.name) ?? "");
      }
      case "ahead-behind": {
        if (!argument) throw badArgument(field, "a commit");
        const base = await resolveCommit(repo, argument);
        return async (ref) => {
          const { oid, type } = await repo.objects.peel(ref.oid);
          if (type !== "commit") return "";
          const { ahead, behind } = await aheadBehind(this.#commits, oid, base);
          return `${ahead} ${behind}`;
        };
      }
    }
    return await this.#objectFields.compile(field, { name, argument, peels: star !== "" });
  }

  get #commits(): CommitCache {
    return this.#commitCache ??= CommitCache.of(this.#repo);
  }

  #nameStyle(field: string, argument: string): (name: string) => string {
    if (argument === "") return (name) => name;
    if (argument === "short") {
      const isStrict = this.#repo.config.boolean("core.warnAmbiguousRefs") ?? true;
      return (name) => shortRefName(this.#repo, name, { isStrict });
    }
    const [, side, digits] = /^([lr]?)strip=([-+]?\d+)$/.exec(argument) ?? [];
    if (digits === undefined) throw badArgument(field, "short, lstrip=<n> or rstrip=<n>");
    const count = Number(digits);
    // A negative number tells how many parts to keep, and `slice` reads it just so.
    if (side !== "r") return (name) => name.split("/").slice(count).join("/");
    return (name) => name.split("/").slice(0, -count || undefined).join("/");
  }

  #counterpart(field: string, kind: "upstream" | "push", argument: string): Field {
    const repo = this.#repo;
    const words = argument.split(",");
    const part = words.findLast((word) => word !== "nobracket") ?? "";
    const isName = !["track", "trackshort", "remotename", "remoteref"].includes(part);
    const shown = isName ? this.#nameStyle(field, part) : undefined;
    return async ({ name, oid }) => {
      if (!name.startsWith(BRANCHES)) return "";
      if (kind === "push" && part.startsWith("remote")) return pushSetting(repo, name, part);
      const other = (kind === "push" ? pushDestinationOf : upstreamOf)(repo, name);
      if (!other?.trackingRef) return "";
      if (shown) return shown(other.trackingRef);
      if (part === "remotename") return maskLogins(other.remote);
      if (part === "remoteref") return other.remoteRef;
      const theirs = repo.refs.oid(other.trackingRef);
      const counts = theirs ? await aheadBehind(this.#commits, oid, theirs) : undefined;
      if (part === "trackshort") {
        return counts ? (counts.behind ? "<" : "") + (counts.ahead ? ">" : "") || "=" : "";
      }
      const text = trackingText(counts ?? {});
      return text && !words.includes("nobracket") ? `[${text}]` : text;
    };
  }
}

/** Of a push, git names only the remote and the ref that settings name, and not their defaults. */
function pushSetting(repo: Repository, branch: string, part: string): string {
  const { config } = repo;
  const section = `branch.${branch.slice(BRANCHES.length)}`;
  const remote = config.string(`${section}.pushRemote`) ?? config.string("remote.pushDefault") ??
    config.string(`${section}.remote`) ?? "";
  if (part === "remotename") return maskLogins(remote);
  const hasRefspec = config.strings(`remote.${remote}.push`).length > 0;
  return hasRefspec ? pushDestinationOf(repo, branch)?.remoteRef ?? "" : "";
}

/** The fields of each ref, by their names. */
export async function fieldReader(
  repo: Repository,
  names: readonly string[],
): Promise<(ref: Ref) => Promise<Record<string, string>>> {
  const compiler = new RefFields(repo);
  const fields = await Array.fromAsync(names, (name) => compiler.compile(name));
  return async (ref) => {
    const values: Record<string, string> = {};
    for (const [i, field] of fields.entries()) {
      const value = await field(ref);
      values[names[i]] = typeof value === "string" ? value : value.text;
    }
    await repo.context.checkpoint();
    return values;
  };
}
