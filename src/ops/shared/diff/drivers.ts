import { compileRegex } from "../../../format/pattern/posix_regex.ts";
import {
  headingByRules,
  type HeadingOf,
  type HeadingRule,
  plainHeading,
} from "../../../history/diff/headings.ts";
import { LANGUAGE_HEADINGS } from "../../../history/diff/language_headings.ts";
import type { Config } from "../../../store/config/config.ts";
import type { Objects } from "../../../store/objects/objects.ts";
import type { Repository } from "../../../store/repository.ts";
import type { Attributes } from "../../../worktree/rules/attributes.ts";
import type { DiffSide } from "./version_files.ts";

/** What the `diff` attribute, and the settings that it names, say about a file. */
export interface DiffDriver {
  name?: string;
  /** Absent when the content decides. */
  isBinary?: boolean;
  headingOf: HeadingOf;
}

export class DiffDrivers {
  readonly #repo: Repository;
  readonly #config: Config;
  readonly #attributes: Attributes;
  readonly #byName = new Map<string, DiffDriver>();
  readonly #textconvs = new Map<string, string | undefined>();

  constructor(repo: Repository, attributes: Attributes) {
    this.#repo = repo;
    this.#config = repo.config;
    this.#attributes = attributes;
  }

  async of(path: string): Promise<DiffDriver> {
    const name = (await this.#attributes.of(path)).get("diff") ?? "default";
    if (typeof name === "boolean") return { isBinary: !name, headingOf: plainHeading };
    return this.#byName.getOrInsertComputed(name, () => {
      const rules = this.#configuredRules(name) ?? LANGUAGE_HEADINGS.get(name);
      const binary = this.#config.choice(`diff.${name}.binary`, ["true", "false", "auto"]) ??
        "auto";
      return {
        name,
        isBinary: binary === "auto" ? undefined : binary === "true",
        headingOf: rules ? headingByRules(rules) : plainHeading,
      };
    });
  }

  /** The text that the driver's `textconv` program makes of `side`, if it has one. */
  async convertToText(
    { name }: DiffDriver,
    objects: Objects,
    side: DiffSide,
  ): Promise<Uint8Array | undefined> {
    const program = name &&
      this.#textconvs.getOrInsertComputed(
        name,
        () => this.#config.program(`diff.${name}.textconv`),
      );
    if (!program) return undefined;
    const { VersionFiles } = await import("./version_files.ts");
    using files = new VersionFiles(this.#repo, this.#attributes, objects);
    return await files.convertToText(program, side);
  }

  #configuredRules(name: string): HeadingRule[] | undefined {
    const extended = this.#config.string(`diff.${name}.xfuncname`);
    const syntax = extended === undefined ? "basic" : "extended";
    return (extended ?? this.#config.string(`diff.${name}.funcname`))?.split("\n").map((line) => ({
      pattern: compileRegex(line.replace(/^!/, ""), { syntax }),
      isException: line.startsWith("!"),
    }));
  }
}
