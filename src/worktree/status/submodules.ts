/** Finds whether a submodule is dirty, and which of its changes its `ignore` setting hides. */
import { SEPARATOR } from "@std/path";
import { diffTreeToIndex } from "../../history/diff/index.ts";
import { parseConfig } from "../../format/config/parse.ts";
import { Mode } from "../../format/object/tree.ts";
import { Config } from "../../store/config/config.ts";
import { readIndex } from "../../store/index/io.ts";
import type { Context } from "../../system/context.ts";
import { findChanges } from "./changes.ts";
import { IgnoreRules } from "../rules/ignore.ts";
import { scanFiles } from "./scan.ts";
import { Worktree } from "../worktree.ts";

export const SUBMODULE_IGNORES = ["none", "untracked", "dirty", "all"] as const;

/** Which changes in a submodule go unreported. Each includes those before it. */
export type SubmoduleIgnore = typeof SUBMODULE_IGNORES[number];

export interface SubmoduleDirtyState {
  /** Tracked files differ from the submodule's HEAD. */
  modified: boolean;
  untracked: boolean;
}

/** Each submodule's own `ignore` setting, from config or `.gitmodules`, else the general one. */
export async function submoduleIgnores(
  { repo, index, config, context }: Worktree,
): Promise<(path: string) => SubmoduleIgnore | undefined> {
  if (!index.table.special().some(({ mode }) => mode === Mode.gitlink)) return () => undefined;
  const { readGitmodulesText } = await import("../rules/gitmodules.ts");
  const text = await readGitmodulesText(repo, index) ?? "";
  // Parsed at the first question, so that a damaged file stops no status of other paths.
  let parsed: Gitmodules | undefined;
  return (path) => {
    const { modules, names } = parsed ??= asConfig(text, context);
    const key = `submodule.${names.get(path)}.ignore`;
    const own = names.has(path)
      ? config.choice(key, SUBMODULE_IGNORES) ?? modules.choice(key, SUBMODULE_IGNORES)
      : undefined;
    // `submodule.*` is how a command line's --ignore-submodules arrives.
    return config.choice("submodule.*.ignore", SUBMODULE_IGNORES) ?? own ??
      config.choice("diff.ignoreSubmodules", SUBMODULE_IGNORES);
  };
}

interface Gitmodules {
  modules: Config;
  /** Each submodule's name, by its path. */
  names: Map<string | undefined, string>;
}

function asConfig(text: string, context: Context): Gitmodules {
  const file = ".gitmodules";
  const entries = parseConfig(text, file)
    .filter((item) => item.kind === "variable")
    .map(({ key, value }) => ({ key, value, file, scope: "local" as const }));
  const modules = new Config(entries, context);
  const pathOf = (name: string) => modules.string(`submodule.${name}.path`);
  return {
    modules,
    names: new Map(modules.subsections("submodule").map((it) => [pathOf(it), it])),
  };
}

export async function submoduleDirtyState(
  outer: Worktree,
  path: string,
  ignore: SubmoduleIgnore = "none",
): Promise<SubmoduleDirtyState> {
  const dirty = { modified: false, untracked: false };
  if (ignore === "all" || ignore === "dirty") return dirty;
  using repo = outer.disk.lstat(path)?.kind === "directory" ? outer.repositoryAt(path) : undefined;
  if (repo?.worktree === undefined || !repo.worktree.startsWith(outer.top + SEPARATOR)) {
    return dirty;
  }

  const index = await readIndex(repo);
  const worktree = new Worktree(repo, index);
  const head = repo.refs.head().oid;
  const tree = head && (await repo.objects.readCommit(head)).tree;
  dirty.modified = index.conflictedPaths().length > 0 ||
    (await diffTreeToIndex(repo.objects, tree, index)).length > 0 ||
    (await findChanges(worktree)).length > 0;
  if (ignore === "none") {
    const rules = await IgnoreRules.inRepository(repo, index);
    const scan = await scanFiles(worktree, { tracked: index.entries, rules, collapses: true });
    dirty.untracked = scan.untracked.length > 0;
  }
  const ignoreOf = await submoduleIgnores(worktree);
  for (const { path } of index.entries.filter(({ mode }) => mode === Mode.gitlink)) {
    const inner = await submoduleDirtyState(worktree, path, ignoreOf(path) ?? ignore);
    dirty.modified ||= inner.modified;
    dirty.untracked ||= inner.untracked;
  }
  return dirty;
}
