import { GitsnapError } from "../../../base/error.ts";
import { compileRegex } from "../../../format/pattern/posix_regex.ts";
import {
  headingByRules,
  type HeadingOf,
  type HeadingRule,
  LANGUAGE_HEADINGS,
  plainHeading,
} from "../../../history/diff/headings.ts";
import type { Config } from "../../../store/config/config.ts";
import type { Attributes } from "../../../worktree/rules/attributes.ts";

/** What the `diff` attribute, and the settings that it names, say about a file. */
export interface DiffDriver {
  name?: string;
  /** Absent when the content decides. */
  isBinary?: boolean;
  headingOf: HeadingOf;
}

export class DiffDrivers {
  readonly #config: Config;
  readonly #attributes: Attributes;
  readonly #byName = new Map<string, DiffDriver>();

  constructor(config: Config, attributes: Attributes) {
    this.#config = config;
    this.#attributes = attributes;
  }

  async of(path: string): Promise<DiffDriver> {
    const name = (await this.#attributes.of(path)).get("diff");
    if (typeof name === "boolean") return { isBinary: !name, headingOf: plainHeading };
    if (name === undefined) return { headingOf: plainHeading };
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

  /** Refuses a file whose patch git would leave to the program in the driver's `setting`. */
  refuseProgram({ name }: DiffDriver, setting: "textconv" | "command", path: string): void {
    const key = `diff.${name}.${setting}`;
    if (name === undefined || this.#config.string(key) === undefined) return;
    const flag = setting === "textconv" ? "--no-textconv" : "--no-ext-diff";
    throw new GitsnapError("unsupported", `'${path}' needs ${key}, which is not supported`, {
      hint: `Use ${flag} to compare the file as it is, or use git.`,
      data: { path },
    });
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
