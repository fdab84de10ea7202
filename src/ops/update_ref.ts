/** Refs by their full names, as `update-ref` and `symbolic-ref` read and change them. */
import { GitsnapError } from "../base/error.ts";
import { enforceLimit, LIMITS } from "../base/limits.ts";
import type { Oid } from "../format/hash.ts";
import { BRANCHES, isFullRefName, isWellFormedRefName } from "../format/refs/name.ts";
import { resolveRevision } from "../history/revision/resolve.ts";
import type { NewRefValue } from "../store/refs/backend.ts";
import { appendReflog } from "../store/refs/reflog.ts";
import { type RefUpdate, updateRefs } from "../store/refs/transaction.ts";
import type { Repository } from "../store/repository.ts";

/** One ref of {@linkcode writeRefs}. With neither kind of target, it is only compared. */
export interface RefEdit {
  /** A full name, such as `refs/heads/main`, `HEAD` or `ORIG_HEAD`. */
  name: string;
  /** The revision to point at. `null` deletes the ref. */
  target?: string | null;
  /** Makes the ref a symbolic one, to this full name. */
  symbolicTarget?: string;
  /** Fail with `ref_moved` unless the ref is at this revision or, with `null`, does not exist. */
  expected?: string | null;
  /** Change a symbolic ref itself, and not the ref that it leads to. */
  noFollow?: boolean;
}

/** Options of {@linkcode writeRefs}. */
export interface WriteRefsOptions {
  /** What to change. No ref may be named twice. */
  edits: readonly RefEdit[];
  /** The message for the reflogs. */
  reflogMessage?: string;
  /** Start a reflog even for a ref that usually gets none, such as a tag. */
  createReflog?: boolean;
  /** Runs once the refs are locked and compared. If it throws, nothing changes. */
  whileLocked?: () => Promise<void>;
}

/** A ref as {@linkcode writeRefs} has left it. */
export interface WrittenRef {
  /** The name that was given. */
  name: string;
  /** The id that it leads to, if any. */
  oid: Oid | null;
}

/** Options of {@linkcode symbolicRef}. */
export interface SymbolicRefOptions {
  /** A full name. By default `HEAD`. */
  name?: string;
  /** With `false`, the answer may be another symbolic ref. */
  recurse?: boolean;
}

/** The full name that a symbolic ref leads to, which need not exist. `null` for any other ref. */
export function symbolicRef(repo: Repository, options: SymbolicRefOptions = {}): string | null {
  const { name = "HEAD", recurse = true } = options;
  if (!isWellFormedRefName(name)) throw notFullName(name);
  const target = repo.refs.read(name)?.target;
  if (target === undefined) return null;
  return recurse ? repo.refs.resolve(name).name : target;
}

/** Changes all the refs or none, as `git update-ref --stdin` does. Files do not follow. */
export async function writeRefs(
  repo: Repository,
  options: WriteRefsOptions,
): Promise<WrittenRef[]> {
  const { edits, reflogMessage: reason = "", createReflog: forceLog, whileLocked } = options;
  const updates: RefUpdate[] = [];
  for (const edit of edits) {
    await repo.context.checkpoint();
    const { name, expected, noFollow } = edit;
    const to = await newValue(repo, edit);
    updates.push({
      name,
      to: to ?? null,
      isCheckOnly: to === undefined,
      expected: typeof expected === "string" ? await resolveOrNull(repo, expected) : expected,
      noFollow,
      reason,
      forceLog,
    });
  }
  const from = repo.refs.head().oid;
  await updateRefs(repo, updates, whileLocked, { holdsLocks: true });
  // Deleting the current branch is a move of HEAD, which its reflog records.
  const losesBranch = from && !repo.refs.head().oid && updates.every(({ to }) => !isSymbolic(to));
  if (losesBranch) appendReflog(repo, "HEAD", { from, to: repo.hash.zeroOid, message: reason });
  return edits.map(({ name }) => ({ name, oid: repo.refs.oid(name) ?? null }));
}

function isSymbolic(value: NewRefValue): boolean {
  return value !== null && typeof value !== "string";
}

async function newValue(repo: Repository, edit: RefEdit): Promise<NewRefValue | undefined> {
  const { name, target, symbolicTarget, noFollow } = edit;
  if (!isFullRefName(name)) throw notFullName(name);
  if (symbolicTarget !== undefined) {
    if (target !== undefined) throw invalid(`'${name}' has a target and a symbolic target`);
    if (!isFullRefName(symbolicTarget)) throw notFullName(symbolicTarget);
    if (name === "HEAD" && !symbolicTarget.startsWith("refs/")) {
      throw invalid("refusing to point HEAD outside of refs/");
    }
    refuseLoop(repo, name, symbolicTarget);
    return { target: symbolicTarget };
  }
  if (target === undefined) return undefined;
  const oid = target === null ? null : await resolveOrNull(repo, target);
  const written = noFollow ? name : repo.refs.resolve(name).name;
  if (oid === null) {
    // Without HEAD, the directory would be no repository.
    if (written === "HEAD") throw invalid("HEAD cannot be deleted");
    return null;
  }
  const { type } = await repo.objects.info(oid);
  if (type === "commit" || !(written === "HEAD" || written.startsWith(BRANCHES))) return oid;
  throw new GitsnapError("wrong_object_type", `'${name}' needs a commit, but ${oid} is a ${type}`, {
    data: { oid },
  });
}

/** A ref that leads back to itself could never be read again. */
function refuseLoop({ refs }: Repository, name: string, target: string): void {
  let next: string | undefined = target;
  for (let depth = 1; next !== undefined; next = refs.read(next)?.target) {
    if (next === name) throw invalid(`'${name}' would lead back to itself`);
    enforceLimit(`the chain of symbolic refs at '${name}'`, depth++, LIMITS.symbolicRefDepth);
  }
}

/** The id of zeros stands for no object. */
async function resolveOrNull(repo: Repository, revision: string): Promise<Oid | null> {
  return revision === repo.hash.zeroOid ? null : await resolveRevision(repo, revision);
}

export function notFullName(name: string): GitsnapError {
  return new GitsnapError("invalid_ref_name", `'${name}' is not the full name of a ref`, {
    hint: "Write it like refs/heads/main or refs/tags/v1.",
  });
}

function invalid(problem: string): GitsnapError {
  return new GitsnapError("invalid_argument", problem);
}
