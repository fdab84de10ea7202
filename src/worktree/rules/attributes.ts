import { join } from "@std/path";
import { unsupported } from "../../base/error.ts";
import { baseName, childPath, parentPath } from "../../base/repo_path.ts";
import { parseBoolean } from "../../format/config/parse.ts";
import type { Oid } from "../../format/hash.ts";
import {
  type Assignment,
  type AttributesFile,
  type AttributeValue,
  parseAttributesFile,
} from "../../format/pattern/attributes_file.ts";
import { decodeAttributesFile } from "../../format/text_file.ts";
import type { Config } from "../../store/config/config.ts";
import type { Index } from "../../store/index/index.ts";
import type { Repository } from "../../store/repository.ts";
import type { Context } from "../../system/context.ts";
import { systemFiles } from "../../system/git_installation.ts";
import { isGranted } from "../../system/permissions.ts";
import { readRules, readStagedRules, readWorktreeRules, userRulesPath } from "./rule_files.ts";

/** What the rules say of one path. An attribute that none mentions is `undefined`. */
export type PathAttributes = ReadonlyMap<string, AttributeValue>;

/** Where attributes come from. Only `read` concerns the files, so no repository is needed. */
export interface AttributeSource {
  context: Context;
  config: Config;
  /** The repository's `info/attributes`, which overrides all else. */
  overrides?: string;
  /** What a relative `core.attributesFile` starts from. */
  top?: string;
  /** The text of the `.gitattributes` at this path. */
  read(path: string): Promise<string | undefined> | string | undefined;
}

interface Layer extends AttributesFile {
  /** The length of the directory prefix that the rules are relative to. */
  baseLength: number;
}

const BUILT_IN = "[attr]binary -diff -merge -text";

/** The attributes of paths. Each directory's file is read once, when it is first needed. */
export class Attributes {
  readonly #source: AttributeSource;
  /** For each directory, the rules in force there, weakest first. */
  readonly #layers = new Map<string, Promise<Layer[]>>();
  readonly #macros = new Map<string, Assignment[]>();
  #overrides: Layer[] = [];

  constructor(source: AttributeSource) {
    this.#source = source;
  }

  /** Each `.gitattributes` is taken from the first of `sources` that has it. */
  static inRepository(
    repo: Repository,
    index: Index,
    sources: readonly ("worktree" | "index")[] = ["worktree", "index"],
  ): Attributes {
    const { context, config, worktree: top } = repo;
    async function read(path: string): Promise<string | undefined> {
      for (const source of sources) {
        const text = source === "index"
          ? await readStagedRules(repo.objects, index.get(path) ?? index.get(path, 2), context)
          : top && readWorktreeRules(context, top, path);
        if (text !== undefined) return text;
      }
    }
    const overrides = join(repo.commonDir, "info/attributes");
    return new Attributes({ context, config, top, overrides, read });
  }

  /** The attributes as if `tree` were checked out. An untracked `.gitattributes` still counts. */
  static inTree(repo: Repository, index: Index, tree: Oid): Attributes {
    const { context, config, objects, worktree: top } = repo;
    async function read(path: string): Promise<string | undefined> {
      const { findInTree } = await import("../../history/tree/files.ts");
      const found = await findInTree(objects, tree, path);
      if (found) return await readStagedRules(objects, { ...found, path }, context);
      return top && !index.get(path) ? readWorktreeRules(context, top, path) : undefined;
    }
    const overrides = join(repo.commonDir, "info/attributes");
    return new Attributes({ context, config, top, overrides, read });
  }

  async of(path: string): Promise<PathAttributes> {
    const layers = [...await this.#layersIn(parentPath(path)), ...this.#overrides];
    const name = baseName(path);
    const found = new Map<string, AttributeValue>();
    // Rules go by falling precedence, so the first value found for an attribute stands.
    for (const { rules, baseLength } of layers.reverse()) {
      const below = path.slice(baseLength);
      for (let i = rules.length - 1; i >= 0; i--) {
        if (rules[i].test(below, name, false)) this.#assign(found, rules[i].assignments);
      }
    }
    return found;
  }

  #assign(found: Map<string, AttributeValue>, assignments: readonly Assignment[]): void {
    const pending = [...assignments];
    while (pending.length > 0) {
      const [name, value] = pending.pop()!;
      if (found.has(name)) continue;
      found.set(name, value);
      if (value === true) pending.push(...this.#macros.get(name) ?? []);
    }
  }

  #layersIn(directory: string): Promise<Layer[]> {
    let layers = this.#layers.get(directory);
    if (!layers) this.#layers.set(directory, layers = this.#load(directory));
    return layers;
  }

  async #load(directory: string): Promise<Layer[]> {
    const outer = directory === ""
      ? this.#loadGlobal()
      : await this.#layersIn(parentPath(directory));
    const path = childPath(directory, ".gitattributes");
    const own = this.#parse(path, await this.#source.read(path), directory);
    if (directory === "") this.#overrides = this.#parseFile(this.#source.overrides);
    return own.length === 0 ? outer : [...outer, ...own];
  }

  #loadGlobal(): Layer[] {
    const { context, config, top = context.cwd } = this.#source;
    if (context.env.GIT_ATTR_SOURCE || config.string("attr.tree")) {
      throw unsupported("attr.tree (or GIT_ATTR_SOURCE)", "Unset it, or use git.");
    }
    return [
      ...this.#parse("the built-in attributes", BUILT_IN),
      ...this.#parseFile(systemAttributesPath(context)),
      ...this.#parseFile(userRulesPath(this.#source, top, "core.attributesFile", "attributes")),
    ];
  }

  #parseFile(path: string | undefined): Layer[] {
    return path
      ? this.#parse(path, readRules(this.#source.context, path, decodeAttributesFile))
      : [];
  }

  #parse(name: string, text: string | undefined, directory = ""): Layer[] {
    if (text === undefined) return [];
    const { context, config } = this.#source;
    const file = parseAttributesFile(text, config.boolean("core.ignoreCase"));
    for (const [macro, assignments] of file.macros) {
      if (directory === "") this.#macros.set(macro, assignments);
      else file.problems.push(`the macro '${macro}': only a top-level file may define one`);
    }
    for (const problem of file.problems) context.notice("warning", `${name}: ignoring ${problem}`);
    const baseLength = directory === "" ? 0 : directory.length + 1;
    return file.rules.length === 0 ? [] : [{ ...file, baseLength }];
  }
}

/** The system-wide attributes file is rare, so it is skipped where Deno may not read it. */
function systemAttributesPath({ env }: Context): string | undefined {
  if (parseBoolean(env.GIT_ATTR_NOSYSTEM ?? "")) return undefined;
  const path = systemFiles(env, "gitattributes").at(-1);
  const mayRead = path && isGranted({ name: "read", path });
  return mayRead ? path : undefined;
}
