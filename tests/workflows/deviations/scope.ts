/** What a rule lets differ. The remote's refs are in no scope, and of the config only a new upstream. */
import { differences, isWithin, pathOf, type State } from "../state.ts";
import { isSuccessAlike, type Turn } from "../turn.ts";

export interface Scope {
  /** Whether one side may succeed where the other fails. */
  success?: boolean;
  /** Paths that may differ in the index. */
  index?: string[];
  /** Paths that may differ on disk. The directories above them may come and go. */
  files?: string[];
  /** Refs that may have another value. Only the stash may vanish. */
  refs?: string[];
  /** Files and directories in `.git`, and `stash` for the list of stashes. */
  records?: string[];
  /** New branches whose section of the config may differ. */
  upstreams?: string[];
}

export function inIndexAndOnDisk(paths: string[]): Scope {
  return { index: paths, files: paths };
}

export function union(...scopes: Scope[]): Scope {
  const [index, files, refs, records, upstreams] =
    (["index", "files", "refs", "records", "upstreams"] as const)
      .map((part) => scopes.flatMap((scope) => scope[part] ?? []));
  return { success: scopes.some(({ success }) => success), index, files, refs, records, upstreams };
}

/** The differences of a turn that `scope` does not name. */
export function outOfScope(scope: Scope, turn: Turn): string[] {
  const { index = [], files = [], refs = [], records = [], upstreams = [] } = scope;
  const { before, git: { state: git }, ours: { state: ours } } = turn;
  const otherConfig = ({ records }: State) =>
    records.get("config")?.split(/^(?=\[)/m)
      .filter((section) => !upstreams.some((name) => section.startsWith(`[branch "${name}"]`)))
      .join("");
  const isNamed = {
    index: (key: string) => index.includes(pathOf(key)),
    files: (key: string) =>
      files.includes(key) ||
      [git, ours].every((side) => (side.files.get(key) ?? "directory") === "directory") &&
        files.some((path) => isWithin(path, key)),
    refs: (key: string) =>
      refs.includes(key) && (ours.refs.has(key) || !before.refs.has(key) || key === "refs/stash"),
    records: (key: string) =>
      key === "config"
        ? otherConfig(git) === otherConfig(ours)
        : records.some((name) => isWithin(key, name)),
    remote: () => false,
  };
  return [
    ...scope.success || isSuccessAlike(turn) ? [] : ["success"],
    ...differences(git, ours).filter(({ part, key }) => !isNamed[part](key))
      .map(({ part, key }) => `${part} ${key}`),
  ];
}

/** What git changed and gitsnap left exactly as it was. */
export function changedByGitAlone({ before, git, ours }: Turn): Scope {
  const changed = (side: typeof git, wanted: string) =>
    differences(before, side.state).filter(({ part }) => part === wanted)
      .map(({ key }) => wanted === "index" ? pathOf(key) : key);
  const [index, files, refs, records] = ["index", "files", "refs", "records"]
    .map((part) => changed(git, part).filter((key) => !changed(ours, part).includes(key)));
  return { success: true, index, files, refs, records };
}
