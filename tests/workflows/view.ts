/** What a user knows of a clone, and so can name in a command that is likely to succeed. */
import type { Dice } from "./dice.ts";
import type { Objects } from "./objects.ts";
import { blobEntry, headOf, LINKED, resolveName, type State } from "./state.ts";

export class View {
  readonly onDisk: string[];
  readonly directories: string[];
  readonly tracked: string[];
  readonly conflicted: string[];
  readonly branches: string[];
  readonly tags: string[];
  readonly remoteBranches: string[];
  /** Absent when HEAD is detached. */
  readonly branch: string | undefined;
  /** Absent before the first commit. */
  readonly head: string | undefined;

  constructor(readonly dice: Dice, readonly state: State, readonly objects: Objects) {
    const { files, index, refs } = state;
    this.onDisk = [...files.keys()].filter((path) => files.get(path) !== "directory");
    this.directories = [...files.keys()].filter((path) => files.get(path) === "directory");
    this.tracked = withPrefix(index, "0 ");
    this.conflicted = [...new Set(["1 ", "2 ", "3 "].flatMap((stage) => withPrefix(index, stage)))];
    this.branches = withPrefix(refs, "refs/heads/");
    this.tags = withPrefix(refs, "refs/tags/");
    this.remoteBranches = withPrefix(refs, "refs/remotes/").filter((name) =>
      name !== "origin/HEAD"
    );
    this.branch = /^ref: refs\/heads\/(.*)/.exec(refs.get("HEAD")!)?.[1];
    this.head = headOf(state);
  }

  /** The command that has stopped and waits to be continued. */
  get operation(): string | undefined {
    const has = (name: string) => this.state.records.has(name);
    if (has("MERGE_HEAD")) return "merge";
    if (has("REVERT_HEAD") || this.state.records.get("sequencer")?.startsWith("revert")) {
      return "revert";
    }
    if (has("CHERRY_PICK_HEAD") || has("sequencer")) return "cherry-pick";
    return has("rebase-merge") ? "rebase" : undefined;
  }

  get stashes(): number {
    return this.state.records.get("stash")?.match(/\n/g)?.length ?? 0;
  }

  /** The paths of the linked worktrees. */
  get worktrees(): string[] {
    return withPrefix(this.state.records, "linked/").map((name) => `${LINKED}/${name}`);
  }

  /** A changed file for `--patch`. It is regular on all sides, since git asks twice about a new type. */
  fileWithHunks(): string | undefined {
    const { files, index } = this.state;
    const head = this.objects.tree(this.head);
    return this.dice.pick(this.tracked.filter((path) => {
      const file = files.get(path) ?? "directory";
      const sides = [
        file !== "directory" && blobEntry(file),
        index.get(`0 ${path}`),
        head.get(path),
      ];
      return sides.every((it) => `${it}`.startsWith("100")) && new Set(sides).size > 1;
    }));
  }

  get hasUpstream(): boolean {
    return this.state.records.get("config")!.includes(`[branch "${this.branch}"]\n\tremote`);
  }

  otherBranch(): string | undefined {
    return this.dice.pick(this.branches.filter((name) => name !== this.branch));
  }

  /** A branch or tag, by preference one with commits that HEAD lacks. */
  otherTip(): string | undefined {
    const names = [...this.branches, ...this.remoteBranches, ...this.tags];
    const merged = new Set([this.head]);
    for (const oid of merged) this.#parents(oid).forEach((parent) => merged.add(parent));
    const unmerged = names.filter((name) => !merged.has(this.#resolve(name)));
    return this.dice.pick(unmerged.length > 0 && this.dice.percent(90) ? unmerged : names);
  }

  /** `tip` or a near ancestor. It is never named by its id, which shrinking would change. */
  near(tip = "HEAD", atLeast = 0): { name: string; isMerge: boolean } {
    let oid = this.#resolve(tip);
    let back = 0;
    for (const wanted = atLeast + this.dice.below(3); back < wanted; back++) {
      const parent = this.#parents(oid)[0];
      if (!parent) break;
      oid = parent;
    }
    const isMerge = this.#parents(oid).length === 2;
    return { name: back === 0 ? tip : `${tip}~${back}`, isMerge };
  }

  anyCommit(): string {
    return this.near(this.dice.percent(50) ? this.otherTip() : "HEAD").name;
  }

  /** Mostly one of `paths`; else its directory, a pattern or everything. */
  pathspec(paths: readonly string[]): string {
    const path = this.dice.pick(paths) ?? ".";
    return this.dice.weighted([[14, path], [3, path.split("/")[0]], [1, `${path[0]}*`], [2, "."]]);
  }

  /** Mostly one pathspec; else some with magic. */
  pathspecs(paths: readonly string[]): string[] {
    const { dice } = this;
    const [path, other] = [this.pathspec(paths), dice.pick(paths) ?? "a"];
    return dice.weighted([
      [30, [path]],
      [2, [`${dice.pick([":!", ":^", ":(exclude)"])}${other}`]],
      [2, [dice.pick([".", path]), `:!${other}`]],
      [1, [":/", `:(top,exclude)${other}`]],
      [2, [`${dice.pick([":/", ":(top)"])}${other}`]],
      [1, [`:(literal)${other}`]],
      [1, [`:(icase)${other.toUpperCase()}`]],
      [2, [`:(glob)${dice.pick(["*", "**/a", "*.txt", "**/*.txt", "d/**"])}`]],
    ]);
  }

  #resolve(name: string): string | undefined {
    const oid = resolveName(this.state, name);
    return oid && this.objects.peel(oid);
  }

  #parents(oid: string | undefined): string[] {
    return !oid || this.state.records.get("shallow")?.includes(oid)
      ? []
      : this.objects.parents(oid);
  }
}

function withPrefix(map: Map<string, string>, prefix: string): string[] {
  return [...map.keys()].filter((key) => key.startsWith(prefix))
    .map((key) => key.slice(prefix.length)).sort();
}
