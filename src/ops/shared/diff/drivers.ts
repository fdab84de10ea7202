import { compileRegex } from "../../../format/pattern/posix_regex.ts";
import type { Pattern } from "../../../format/pattern/regex_machine.ts";
import {
  headingByRules,
  type HeadingOf,
  type HeadingRule,
  plainHeading,
} from "../../../history/diff/headings.ts";
import { LANGUAGE_HEADINGS } from "../../../history/diff/language_headings.ts";
import type { Config } from "../../../store/config/config.ts";
import type { Objects } from "../../../store/objects/objects.ts";
import type { Attributes } from "../../../worktree/rules/attributes.ts";
import type { DiffHost } from "./host.ts";
import type { DiffSide } from "./version_files.ts";

/** What the `diff` attribute, and the settings that it names, say about a file. */
export interface DiffDriver {
  name?: string;
  /** Absent when the content decides. */
  isBinary?: boolean;
  headingOf: HeadingOf;
}

/** Words in a programming language: names, numbers, operators, and any other single character. */
const CODE_WORD =
  "[[:alpha:]_][[:alnum:]_]*|[0-9][[:alnum:]_.]*|[-+*/<>%&^|=!]=|--|\\+\\+|<<=?|>>=?|&&|\\|\\||::|->|[^[:space:]]";

export class DiffDrivers {
  readonly attributes: Attributes;
  readonly #host: DiffHost;
  readonly #config: Config;
  readonly #byName = new Map<string, DiffDriver>();
  readonly #textconvs = new Map<string, string | undefined>();

  constructor(host: DiffHost, attributes: Attributes) {
    this.#host = host;
    this.#config = host.config;
    this.attributes = attributes;
  }

  async of(path: string): Promise<DiffDriver> {
    const name = (await this.attributes.of(path)).get("diff") ?? "default";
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

  /** What a word is: as `given`, or as the driver of one of `paths` or `diff.wordRegex` says. */
  async wordPattern(paths: readonly string[], given: string | true): Promise<Pattern | undefined> {
    let source = given === true ? undefined : given;
    for (const path of paths) {
      const { name } = await this.of(path);
      if (name === undefined) continue;
      source ??= this.#config.string(`diff.${name}.wordRegex`) ??
        (LANGUAGE_HEADINGS.has(name) ? CODE_WORD : undefined);
    }
    source ??= this.#config.string("diff.wordRegex");
    return source === undefined ? undefined : compileRegex(source, { syntax: "extended" });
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
    using files = new VersionFiles(this.#host, this.attributes, objects);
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
