/** What must hold after `snap` and `publish`, which git does not have. No rule excuses a breach. */
import { basename, join, relative } from "node:path/posix";
import { findLosses } from "./losses.ts";
import type { Tree } from "./objects.ts";
import { blobEntry, branchOf, differences, headOf, isWithin, pathOf } from "./state.ts";
import type { Turn } from "./turn.ts";

interface Invariants {
  /** As much of the command as git can do, to compare with. Empty if that is nothing. */
  gitsPart(args: string[]): string[];
  broken(turn: Turn): string[];
}

export const INVARIANTS: Record<string, Invariants> = {
  snap: {
    gitsPart: (args) => ["add", "-A", ...args.includes("--") ? args.slice(args.indexOf("--")) : []],
    broken: (turn) => breaches({ ...ofRemote(turn), ...ofSnap(turn) }),
  },
  publish: {
    gitsPart: () => [],
    broken: (turn) => breaches({ ...ofRemote(turn), ...ofPublish(turn) }),
  },
};

/** Each invariant, and whether it holds. */
type Verdicts = Record<string, boolean>;

function breaches(verdicts: Verdicts): string[] {
  return Object.keys(verdicts).filter((name) => !verdicts[name]).map((name) => `broken: ${name}`);
}

/** What the command says that it did, and the branch's tip before and after. */
function reportOf({ before, ours }: Turn) {
  const json = ours.code === 0 ? JSON.parse(/^\{.*^\}|^\{.*?\}$/ms.exec(ours.output)![0]) : {};
  const ref = `refs/heads/${json.branch}`;
  return { json, ref, from: before.remote.get(ref), to: ours.state.remote.get(ref) };
}

function flag({ args }: Turn, name: string): string | undefined {
  return args.find((word) => word.startsWith(`--${name}=`))?.slice(`--${name}=`.length);
}

function ofRemote(turn: Turn): Verdicts {
  const { args, before, ours, objects } = turn;
  const { json, ref, from, to } = reportOf(turn);
  const moved = differences(before, ours.state).filter(({ part }) => part === "remote");
  if (ours.code !== 0 || args.includes("--dry-run")) {
    return { "a failure or a dry run leaves the remote alone": moved.length === 0 };
  }
  const squashes = args.includes("--squash");
  const keepsOldTip = (name: string) =>
    squashes && !before.remote.has(name) && ours.state.remote.get(name) === from;
  return {
    "the branch is the one named": json.branch === (flag(turn, "branch") ?? json.branch),
    "no other ref of the remote moves": moved.every(({ key }) => key === ref || keepsOldTip(key)),
    "the branch keeps its history": !from || squashes || objects.reach(to).has(from),
    "`changed` says whether the branch moved": json.changed === (from !== to),
    "`commit` is on the branch": json.commit === null
      ? !to || !headOf(before)
      : objects.reach(to).has(json.commit),
  };
}

function ofSnap(turn: Turn): Verdicts {
  const { before, git, ours, objects } = turn;
  const isOurs = (ref: string) =>
    ref === (branchOf(before) ?? "HEAD") || isWithin(ref, "refs/remotes");
  const always = {
    "no uncommitted content is lost": findLosses(turn).length === 0,
    "no other local ref moves, and no operation begins": differences(before, ours.state)
      .every(({ part, key }) =>
        part === "refs" ? isOurs(key) : part !== "records" || /^shallow$|_MSG$/.test(key)
      ),
  };
  if (ours.code !== 0) return always;

  const { json, ref, from, to } = reportOf(turn);
  const head = headOf(before);
  const staged: Tree = new Map(
    [...git.state.index].filter(([, entry]) => !entry.endsWith("intent"))
      .map(([key, entry]) => [pathOf(key), entry]),
  );
  const [start, theirs, result] = [head, from, to].map((oid) => objects.tree(oid));
  const changed = changedPaths(start, staged);
  const sent = objects.reach(to).difference(objects.reach(from));
  const seen = objects.reach(before.refs.get(ref.replace("heads", "remotes/origin")));
  const isOnTop = changed.length > 0 && to !== from && objects.parents(to!)[0] === head;
  return {
    ...always,
    "the lists name what git stages":
      `${[...json.added, ...json.modified, ...json.deleted].sort()}` === `${changed}`,
    "a commit on top of HEAD holds what git stages": !isOnTop ||
      changedPaths(staged, result).length === 0,
    // A renamed directory takes a new file along.
    "a change to a file that nobody else touched arrives": changed.every((path) =>
      theirs.get(path) !== start.get(path) || result.get(path) === staged.get(path) ||
      [...result].some(([other, entry]) =>
        basename(other) === basename(path) && entry === staged.get(path)
      )
    ),
    "what the remote has dropped stays out": !from || sent.isDisjointFrom(seen),
  };
}

function ofPublish(turn: Turn): Verdicts {
  const { args, before, ours, objects } = turn;
  const always = {
    "the clone is left alone": differences(before, ours.state).every(({ part }) =>
      part === "remote"
    ),
  };
  if (ours.code !== 0) return always;

  const { json, from, to } = reportOf(turn);
  const [source, place] = [args.at(-2)!, flag(turn, "to") ?? "."];
  const files = [...before.files].filter(([path, file]) =>
    file !== "directory" && isWithin(path, source)
  )
    .map(([path, file]) =>
      [join(place, relative(`/${source}`, `/${path}`)), blobEntry(file)] as const
    );
  const stays = (path: string) =>
    !files.some(([file]) => isWithin(path, file) || isWithin(file, path)) &&
    (!args.includes("--delete") || !isWithin(path, place) ||
      relative(`/${place}`, `/${path}`).split("/").includes(flag(turn, "keep")!));
  const old = objects.tree(from);
  const wanted = new Map([...[...old].filter(([path]) => stays(path)), ...files]);
  const parents = args.includes("--squash") || !from ? [] : [from];
  return {
    ...always,
    "the branch holds the source, and what was to stay": args.includes("--dry-run") ||
      changedPaths(wanted, objects.tree(to)).length === 0,
    "the lists name what changes":
      `${[...json.added, ...json.modified, ...json.deleted].sort()}` ===
        `${changedPaths(old, wanted)}`,
    "one commit is made": to === from || `${objects.parents(to!)}` === `${parents}`,
  };
}

function changedPaths(a: Tree, b: Tree): string[] {
  return [...new Set([...a.keys(), ...b.keys()])].filter((path) => a.get(path) !== b.get(path))
    .sort();
}
