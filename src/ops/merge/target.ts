/** Works out what is to be merged, and what the merge commit calls it. */
import { GitsnapError, unsupported } from "../../base/error.ts";
import { compileGlob } from "../../format/pattern/glob.ts";
import type { Oid } from "../../format/hash.ts";
import { BRANCHES, displayRefName, REMOTES, TAGS } from "../../format/refs/name.ts";
import { withoutSignature } from "../../format/object/tag.ts";
import { expandDash, expandRefShorthand, matchingRefs } from "../../history/revision/ref_lookup.ts";
import { resolveCommit, resolveRevision } from "../../history/revision/resolve.ts";
import { readState } from "../../store/operation_state.ts";
import type { Repository } from "../../store/repository.ts";

export interface MergeTarget {
  /** The object that was named, which may be an annotated tag. */
  object: Oid;
  commit: Oid;
  /** The name in conflict markers and the reflog. */
  label: string;
  /** The name in the merge message, such as "branch 'topic'". */
  description: string;
}

export async function findTarget(
  repo: Repository,
  typed: string | undefined,
): Promise<MergeTarget> {
  if (typed === "FETCH_HEAD") return await fetchedTarget(repo);
  if (typed === undefined && repo.config.boolean("merge.defaultToUpstream") === false) {
    throw new GitsnapError("invalid_argument", "no commit is named to merge", {
      hint: "Name one. With merge.defaultToUpstream off, the upstream is not taken.",
    });
  }
  const label = typed === undefined
    ? await expandRefShorthand(repo, "@{upstream}")
    : expandDash(typed);
  const [object, commit] = [await resolveRevision(repo, label), await resolveCommit(repo, label)];
  const name = await expandRefShorthand(repo, label);
  const shown = name === label || name === "HEAD" ? label : displayRefName(name);
  const description = describe(repo, name, shown, object !== commit);
  return { object, commit, label, description };
}

function describe(repo: Repository, name: string, shown: string, isTag: boolean): string {
  const [found] = matchingRefs(repo, name);
  const ref = found?.target ?? found?.name ?? "";
  if (ref.startsWith(BRANCHES)) return `branch '${shown}'`;
  if (ref.startsWith(REMOTES)) return `remote-tracking branch '${shown}'`;
  if (ref.startsWith(TAGS) || isTag) return `tag '${shown}'`;
  const [, branch, steps] = /^(.+?)(\^+|~\d*)$/.exec(name) ?? [];
  if (!branch || !repo.refs.oid(BRANCHES + branch)) return `commit '${shown}'`;
  return `branch '${branch}'${/^~0+$/.test(steps) ? "" : " (early part)"}`;
}

async function fetchedTarget(repo: Repository): Promise<MergeTarget> {
  const lines = [...(readState(repo, "FETCH_HEAD") ?? "").matchAll(/^([0-9a-f]+)\t\t(.*)$/gm)];
  if (lines.length > 1) throw unsupported("merging several branches at once");
  if (lines.length === 0) {
    throw new GitsnapError("bad_revision", "the last fetch brought nothing to merge", {
      hint: "Fetch a branch by name first.",
    });
  }
  const [[, object, description]] = lines;
  const commit = await resolveCommit(repo, object);
  return { object, commit, label: object, description: description.replace(/ of \.$/, "") };
}

export async function defaultMessage(repo: Repository, target: MergeTarget): Promise<string> {
  const into = displayRefName(repo.refs.head().branch ?? "HEAD");
  const title = `Merge ${target.description}${suppressDest(repo, into) ? "" : ` into ${into}`}\n`;
  if (target.object === target.commit) return title;
  const note = withoutSignature((await repo.objects.readTag(target.object)).message);
  return note ? `${title}\n${note}` : title;
}

function suppressDest({ config }: Repository, branch: string): boolean {
  const key = "merge.suppressDest";
  const patterns = config.entriesOf(key).length > 0
    ? config.resettableList(key)
    : ["master", "main"];
  return patterns.some((pattern) => compileGlob(pattern, { pathname: true })(branch));
}

/** Whether the target is a tag that `refs/tags/` lacks. A fast-forward would lose such a tag. */
export async function isForeignTag(repo: Repository, target: MergeTarget): Promise<boolean> {
  if (target.object === target.commit) return false;
  return repo.refs.oid(TAGS + (await repo.objects.readTag(target.object)).name) !== target.object;
}
