import { GitsnapError } from "../base/error.ts";
import type { Command } from "./command.ts";
import { type Flag, type Flags, flagSpellings } from "./flags.ts";
import { COMMON_FLAGS, GLOBAL_FLAGS } from "./global_flags.ts";
import { COMMAND_NAMES, loadAllCommands } from "./registry.ts";
import { closestWords, didYouMean } from "./suggestions.ts";

const WIDTH = 80;
const LABEL_WIDTH = 28;

/** Git's well-known commands that gitsnap lacks, which are not to be taken for typos. */
export const GIT_ONLY_COMMANDS: string[] =
  `am apply archive bisect blame bundle cherry clean difftool for-each-ref
  format-patch grep mergetool notes prune range-diff repack shortlog sparse-checkout
  symbolic-ref update-index update-ref worktree`.split(/\s+/);

export async function overview(): Promise<string> {
  const sections = ["usage: gitsnap [<options>] <command> [<args>]\n"];
  for (const [title, commands] of Map.groupBy(await loadAllCommands(), ({ group }) => group)) {
    sections.push(table(title, commands.map(({ name, summary }) => [name, summary]), 16));
  }
  sections.push(table("Options", flagRows(GLOBAL_FLAGS)));
  sections.push("Run 'gitsnap <command> --help' for a command's options and examples.\n");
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

export function unknownCommand(name: string): GitsnapError {
  const isGitOnly = GIT_ONLY_COMMANDS.includes(name);
  const suggestions = isGitOnly ? [] : closestWords(name, COMMAND_NAMES);
  return new GitsnapError("usage", `'${name}' is not a gitsnap command`, {
    hint: isGitOnly
      ? `Use 'git ${name}': it works on the same repository.`
      : didYouMean(suggestions),
    data: { command: name, suggestions },
  });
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
