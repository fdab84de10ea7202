import type { Command } from "./command.ts";
import { type Flag, type Flags, flagSpellings } from "./flags.ts";
import { COMMON_FLAGS, EVERYDAY_FLAGS, GLOBAL_FLAGS } from "./global_flags.ts";
import { loadAllCommands } from "./registry.ts";

const WIDTH = 80;
const LABEL_WIDTH = 28;
/** The plumbing starts at this group of the registry. */
const FIRST_PLUMBING_GROUP = "Look inside";

/** The list of commands. Unless it `showsAll`, the plumbing is only named. */
export async function overview(showsAll: boolean): Promise<string> {
  const all = await loadAllCommands();
  const end = showsAll ? all.length : all.findIndex(({ group }) => group === FIRST_PLUMBING_GROUP);
  const indent = 4 + Math.max(...all.slice(0, end).map(({ name }) => name.length));
  const sections = ["usage: gitsnap [<options>] <command> [<args>]\n"];
  for (const [title, commands] of Map.groupBy(all.slice(0, end), ({ group }) => group)) {
    sections.push(table(title, commands.map(({ name, summary }) => [name, summary]), indent));
  }
  if (!showsAll) {
    const names = wrap(all.slice(end).map(({ name }) => name).join(" "), WIDTH - 2);
    sections.push(`Plumbing, for scripts:\n  ${names.join("\n  ")}\n`);
  }
  sections.push(table("Options", flagRows(showsAll ? GLOBAL_FLAGS : EVERYDAY_FLAGS)));
  sections.push(
    "Run 'gitsnap <command> --help' for a command's options and examples" +
      (showsAll ? ".\n" : ",\nand 'gitsnap help --all' for the plumbing and more options.\n"),
  );
  return sections.join("\n");
}

export function commandHelp(name: string, command: Command): string {
  const forms = command.usage.map((form, i) =>
    `${i ? "   or" : "usage"}: gitsnap ${name} ${form}\n`
  );
  const paragraphs = [`${command.summary}.`, ...command.description?.split("\n\n") ?? []];
  const examples = command.examples.map(([line, effect]) => `  # ${effect}\n  gitsnap ${line}\n`);
  return [
    forms.join(""),
    ...paragraphs.map((paragraph) => `${wrap(paragraph, WIDTH).join("\n")}\n`),
    table("Options", flagRows({ ...command.flags, ...COMMON_FLAGS })),
    `Examples:\n${examples.join("\n")}`,
  ].join("\n");
}

/** How a flag is typed, as in `-m, --message <text>`. */
export function flagLabel(name: string, flag: Flag): string {
  const spellings = flagSpellings(name, flag).join(", ");
  if (!flag.value) return spellings;
  const value = flag.choices?.join("|") ?? `<${flag.value}>`;
  if (flag.implied === undefined) return `${spellings} ${value}`;
  return `${spellings}[${name.length > 1 ? "=" : ""}${value}]`;
}

type Row = [label: string, text: string];

function flagRows(flags: Flags): Row[] {
  return Object.entries(flags).map(([name, flag]) => [flagLabel(name, flag), flag.help]);
}

function table(title: string, rows: readonly Row[], indent = LABEL_WIDTH): string {
  const margin = `\n${" ".repeat(indent)}`;
  const lines = rows.map(([label, text]) => {
    const start = label.length + 4 > indent ? `  ${label}${margin}` : `  ${label}`.padEnd(indent);
    return `${start}${wrap(text, WIDTH - indent).join(margin)}\n`;
  });
  return `${title}:\n${lines.join("")}`;
}

function wrap(text: string, width: number): string[] {
  const lines = [""];
  for (const word of text.trim().split(/\s+/)) {
    const last = lines[lines.length - 1];
    if (last !== "" && last.length + word.length >= width) lines.push(word);
    else lines[lines.length - 1] = last === "" ? word : `${last} ${word}`;
  }
  return lines;
}
