/**
 * Writes src/cli/git_names.ts: the commands and flags that git documents and gitsnap lacks.
 *
 *     deno run -A scripts/git_names.ts <the Documentation folder of git 2.49 or later>
 */
import { join } from "@std/path";
import { type Flags, flagSpellings, hasOpposite } from "../src/cli/flags.ts";
import { GLOBAL_FLAGS } from "../src/cli/global_flags.ts";
import { COMMAND_NAMES, loadAllCommands } from "../src/cli/registry.ts";
import { ROOT, runScript, ScriptError } from "./lib/project.ts";

const FLAG = /(?<=^|[ `'(|,])(--(?:\[no-\])?[a-z\d][\w-]*|-[a-zA-Z\d])(?![\w-])/g;

/** Commands whose manuals only refer to another's for more flags. */
const ALSO_TAKES: Record<string, string[]> = { show: ["log"], reflog: ["log"], stash: ["diff"] };

/** The lines of an AsciiDoc page, with its includes and without what its conditions leave out. */
function* pageLines(folder: string, file: string, defined = new Set<string>()): Generator<string> {
  const conditions: boolean[] = [];
  for (const line of Deno.readTextFileSync(join(folder, file)).split("\n")) {
    const [, negation, names] = /^if(n?)def::([\w,-]+)\[\]/.exec(line) ?? [];
    const included = /^include::([\w-]+-options\.adoc)\[/.exec(line)?.[1];
    if (names) conditions.push(names.split(",").some((name) => defined.has(name)) !== !!negation);
    else if (line.startsWith("endif::")) conditions.pop();
    else if (conditions.includes(false)) continue;
    else if (included) yield* pageLines(folder, included, defined);
    else if (/^:[\w-]+:/.test(line)) defined.add(line.split(":")[1]);
    else yield line;
  }
}

function documentedFlags(folder: string, file: string): string[] {
  return [...pageLines(folder, file)].filter((line) => /^[`']?-.*::$/.test(line))
    .flatMap((line) => line.match(FLAG) ?? []);
}

/** `--x`, `--no-x` and `--[no-]x` are all listed as `x`. */
function bare(spelling: string): string {
  return spelling.replace(/^--?(\[no-\]|no-)?/, "");
}

function lacking(documented: readonly string[], flags: Flags): Set<string> {
  const taken = Object.entries(flags).flatMap(([name, flag]) =>
    flagSpellings(name, flag).flatMap((spelling) =>
      hasOpposite(name, flag) && spelling.startsWith("--")
        ? [`--${bare(spelling)}`, `--no-${bare(spelling)}`, `--[no-]${bare(spelling)}`]
        : [spelling]
    )
  );
  return new Set(documented.filter((spelling) => !taken.includes(spelling)).map(bare));
}

function wrapped(words: readonly string[], indent: string): string {
  return words.toSorted().join(" ").match(/\S.{0,88}(?= |$)/g)!.join(`\n${indent}`);
}

await runScript(async () => {
  const [folder] = Deno.args;
  if (!folder) throw new ScriptError("name git's Documentation folder");
  const pages = [...Deno.readDirSync(folder)]
    .flatMap(({ name }) => /^git-([a-z\d]+(?:-[a-z\d]+)*)\.adoc$/.exec(name)?.[1] ?? [])
    .filter((name) => [...pageLines(folder, `git-${name}.adoc`)][0] === `git-${name}(1)`);

  const pairs = [...lacking(documentedFlags(folder, "git.adoc"), GLOBAL_FLAGS)]
    .map((flag) => ({ flag, command: "git" }));
  for (const { name, flags } of await loadAllCommands()) {
    if (!pages.includes(name)) continue;
    const documented = [name, ...ALSO_TAKES[name] ?? []]
      .flatMap((page) => documentedFlags(folder, `git-${page}.adoc`));
    for (const flag of lacking(documented, flags)) pairs.push({ flag, command: name });
  }
  // Flags that the same commands lack share a row.
  const rows = Map.groupBy(
    Map.groupBy(pairs, ({ flag }) => flag),
    ([, lackers]) => lackers.map(({ command }) => command).join(" "),
  ).entries().map(([commands, flags]) =>
    `  ${wrapped(commands.split(" "), "    ")}: ${wrapped(flags.map(([flag]) => flag), "    ")};`
      .replace(/^(.{40,}:) (?=.{40})|^(.*:) (?=.{70})/m, "$1$2\n    ")
  );
  const commands = pages.filter((name) => ![...COMMAND_NAMES, "help", "version"].includes(name));
  await Deno.writeTextFile(
    join(ROOT, "src/cli/git_names.ts"),
    `// Written by scripts/git_names.ts from git's documentation. Do not edit.

/** Git's commands that gitsnap lacks. */
export const LACKING_COMMANDS = \`
  ${wrapped(commands, "  ")}\`;

/** Rows of \`<commands>: <flags that they lack>;\`. The flags of "git" go before the command. */
export const LACKING_FLAGS = \`
${[...rows].sort().join("\n")}\`;
`,
  );
});
