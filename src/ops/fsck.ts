/**
 * `fsck` checks a repository in three steps. storage.ts reads every loose and packed object and
 * verifies the packs. objects.ts checks each object's id, format and links. This file then checks
 * connectivity from the refs, reflogs and index, and lists the unreachable objects.
 *
 * @module
 */
import { hasCode } from "../base/error.ts";
import type { Link } from "../format/check/findings.ts";
import { BRANCHES } from "../format/refs/name.ts";
import { Reachability, type Reached } from "../history/reach/reachability.ts";
import type { Repository } from "../store/repository.ts";
import { listRoots, type Root } from "../store/roots.ts";
import { listWorktrees } from "../store/worktrees.ts";
import { ObjectChecker } from "./fsck/objects.ts";
import { checkStorage } from "./fsck/storage.ts";
import type { FsckOptions, FsckProblem, FsckResult } from "./fsck/types.ts";

/** Checks every object, pack and ref, and that all in use is there. It changes and fetches nothing. */
export async function fsck(repo: Repository, options: FsckOptions = {}): Promise<FsckResult> {
  // Roots first: what a running command adds meanwhile then looks unused, and not missing.
  const { roots, broken } = await listRoots(repo);
  const checker = new ObjectChecker(repo, options.strict ?? true);
  const { problems, valid, promised } = checker;
  await checkStorage(repo, checker);
  await checker.checkLinks();
  for (const { kind, message } of broken) problems.push({ kind, severity: "error", message });
  problems.push(...strayHeads(repo));

  const counted = roots.filter(({ kind }) => kind !== "reflog" || options.reflogs !== false);
  const links = counted.flatMap((root) => checkRoot(root, checker) ?? []);
  const reachability = new Reachability(repo);
  // Why an object cannot be read has been reported above.
  await reachability.mark(links, () => {});
  const { reached } = reachability;
  for (let number = 0; number < reached.size; number++) {
    const oid = reached.at(number);
    if (!valid.has(oid) && !promised.has(oid) && oid !== repo.hash.emptyTree) {
      problems.push(missing(reachability.at(number), reachability.namedBy(number)));
    }
  }
  const unreachable = [...Iterator.from(valid.keys).filter((oid) => !reached.has(oid))].sort()
    .map((oid) => ({ oid, type: valid.get(oid)!, dangling: !checker.isReferenced(oid) }));
  const ok = problems.every(({ severity }) => severity !== "error");
  return { ok, objects: valid.size, problems, unreachable };
}

/** A worktree's HEAD may name a commit or a branch, and no other ref. */
function strayHeads(repo: Repository): FsckProblem[] {
  return listWorktrees(repo).flatMap(({ refs, path }) => {
    let target: string | undefined;
    try {
      target = refs.head().branch;
    } catch (error) {
      // A HEAD that cannot be read is among the broken roots.
      if (!hasCode(error, "corrupt", "limit_exceeded")) throw error;
    }
    if (target === undefined || target.startsWith(BRANCHES)) return [];
    const message = `HEAD of '${path}' points to '${target}', which is no branch`;
    return [{ kind: "head", severity: "error", message }];
  });
}

/** Reports what is wrong with a root, and returns where the walk is to go on from it. */
function checkRoot({ oid, type, kind, holder }: Root, checker: ObjectChecker): Link | undefined {
  const actual = checker.valid.get(oid);
  const report = (problem: string) => {
    if (kind === "operation") return;
    const message = `${kind === "reflog" ? "the reflog of " : ""}${holder} ${problem}`;
    checker.problems.push({ kind, severity: "error", message, oid, type: actual });
  };
  const isBranch = kind === "ref" && (holder === "HEAD" || holder.startsWith(BRANCHES));
  const expected = type ?? (isBranch ? "commit" : undefined);
  if (actual && expected && actual !== expected) {
    report(`names the ${actual} ${oid}, not a ${expected}`);
  }
  type = actual ?? type;
  if (type) return { oid, type };
  if (!checker.promised.has(oid)) report(`names the missing object ${oid}`);
}

function missing({ oid, type, path }: Reached, from: Link | undefined): FsckProblem {
  const holder = from ? `${from.type} ${from.oid}` : "the index";
  const message = `${type} ${oid}${path && ` ('${path}')`} is missing; ${holder} needs it`;
  return { kind: "missing", severity: "error", message, oid, type };
}
