/** Writes docs/commands.md from the commands' declarations. */
import { join } from "@std/path";
import type { NamedCommand } from "../src/cli/command.ts";
import type { Flags } from "../src/cli/flags.ts";
import { GLOBAL_FLAGS } from "../src/cli/global_flags.ts";
import { flagLabel } from "../src/cli/help.ts";
import { loadAllCommands } from "../src/cli/registry.ts";
import { ROOT } from "./lib/project.ts";

export const REFERENCE_PATH: string = join(ROOT, "docs/commands.md");

export async function reference(): Promise<string> {
  const commands = await loadAllCommands();
  const index = [...Map.groupBy(commands, ({ group }) => group)].map(([group, members]) =>
    `| ${group} | ${members.map(({ name }) => `[${name}](#${name})`).join(", ")} |`
  );
  return [
    "<!-- Written by `deno task docs` from src/cli/commands/. Do not edit. -->",
    "# Commands",
    ["| To | Use |", "| --- | --- |", ...index].join("\n"),
    "`gitsnap <command> --help` prints the same text. Flags and exit codes are git's, and a flag " +
    "that is not listed is refused. [Scripting](library.md#json-and-errors) explains `--json`, which " +
    "every command takes. These go before the command:",
    flagTable(GLOBAL_FLAGS),
    ...commands.flatMap(section),
  ].filter(Boolean).join("\n\n") + "\n";
}

function section({ name, summary, usage, description, flags, examples }: NamedCommand): string[] {
  const code = (lines: string[]) => ["```sh", ...lines, "```"].join("\n");
  return [
    `## ${name}`,
    asMarkdown(`${summary}. ${description ?? ""}`.trim()),
    code(usage.map((form) => `gitsnap ${name} ${form}`.trim())),
    flagTable(flags),
    code(examples.flatMap(([line, effect]) => [`# ${effect}`, `gitsnap ${line}`])),
  ];
}

function flagTable(flags: Flags): string {
  const rows = Object.entries(flags).map(([name, flag]) =>
    [`\`${flagLabel(name, flag)}\``, asMarkdown(flag.help)].map((cell) =>
      cell.replaceAll("|", "\\|")
    )
  );
  if (rows.length === 0) return "";
  return [["Flag", "Meaning"], ["---", "---"], ...rows].map((row) => `| ${row.join(" | ")} |`).join(
    "\n",
  );
}

function asMarkdown(text: string): string {
  return text.replace(/`[^`]*`|[<*]/g, (match) => match.length === 1 ? `\\${match}` : match);
}

if (import.meta.main) await Deno.writeTextFile(REFERENCE_PATH, await reference());
