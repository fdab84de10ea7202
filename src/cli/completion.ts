/** Shell completion, made from the commands' declarations. Branches and tags are asked for live. */
import { quoteForShell } from "../format/quote.ts";
import type { NamedCommand } from "./command.ts";
import { type Flags, flagSpellings } from "./flags.ts";
import { COMMON_FLAGS, GLOBAL_FLAGS } from "./global_flags.ts";

/**
 * Prints the short names of refs and remotes. A remote's branch comes as `origin/x` and as `x`,
 * which `switch`, `checkout` and `pull origin` take.
 */
const LIST_NAMES = "gitsnap show-ref 2>/dev/null | sed -e 's|^[^ ]* refs/||' " +
  "-e 's|^remotes/||p' -e 's|^[^/]*/||' | sort -u; gitsnap remote 2>/dev/null";
const GLOBALS_WITH_VALUE = spellings(GLOBAL_FLAGS, true).join("|");

export const COMPLETION_SCRIPTS = { bash, zsh, fish } as const;

function bash(commands: readonly NamedCommand[]): string {
  const cases = commands.map((command) =>
    `    ${command.name}) flags="${spellings(flagsOf(command)).join(" ")}"` +
    `${takesNames(command) ? " names=1" : ""} ;;`
  );
  return `_gitsnap() {
  local word=\${COMP_WORDS[COMP_CWORD]} command= flags="${
    spellings(GLOBAL_FLAGS).join(" ")
  }" names= i
  for ((i = 1; i < COMP_CWORD; i++)); do
    case \${COMP_WORDS[i]} in
      ${GLOBALS_WITH_VALUE}) ((i++)) ;;
      -*) ;;
      *) command=\${COMP_WORDS[i]}; break ;;
    esac
  done
  case $command in
${cases.join("\n")}
  esac
  COMPREPLY=()
  if [[ $word == -* ]]; then COMPREPLY=($(compgen -W "$flags" -- "$word"))
  elif [[ -z $command ]]; then COMPREPLY=($(compgen -W "${
    commands.map(({ name }) => name).join(" ")
  }" -- "$word"))
  elif [[ $names ]]; then
    # Not through compgen, which would expand a $(...) in a branch's name.
    while IFS= read -r i; do
      [[ $i == "$word"* ]] && COMPREPLY+=("$(printf %q "$i")")
    done < <(${LIST_NAMES})
  fi
  return 0
}
complete -o default -F _gitsnap gitsnap
`;
}

function zsh(commands: readonly NamedCommand[]): string {
  const described = (flags: Flags) =>
    Object.entries(flags).flatMap(([name, flag]) =>
      flagSpellings(name, flag).map((spelling) => quoteForShell(`${spelling}:${flag.help}`))
    ).join(" ");
  const cases = commands.map((command) =>
    `    ${command.name}) flags=(${described(flagsOf(command))})` +
    `${takesNames(command) ? " names=1" : ""} ;;`
  );
  const summaries = commands.map(({ name, summary }) => quoteForShell(`${name}:${summary}`));
  return `#compdef gitsnap
_gitsnap() {
  local command= names= i
  local -a flags=(${described(GLOBAL_FLAGS)}) commands=(${summaries.join(" ")})
  for ((i = 2; i < CURRENT; i++)); do
    case $words[i] in
      ${GLOBALS_WITH_VALUE}) ((i++)) ;;
      -*) ;;
      *) command=$words[i]; break ;;
    esac
  done
  case $command in
${cases.join("\n")}
  esac
  if [[ $PREFIX == -* ]]; then _describe option flags
  elif [[ -z $command ]]; then _describe command commands
  else
    [[ -n $names ]] && compadd -- \${(f)"$(${LIST_NAMES})"}
    _files
  fi
}
compdef _gitsnap gitsnap
`;
}

function fish(commands: readonly NamedCommand[]): string {
  const quote = (text: string) => `'${text.replace(/['\\]/g, "\\$&")}'`;
  const flagLines = (condition: string, flags: Flags) =>
    Object.entries(flags).map(([name, flag]) => {
      const names = flagSpellings(name, flag)
        .map((spelling) => spelling.replace(/^--?/, (dashes) => dashes === "-" ? "-s " : "-l "));
      const value = flag.choices
        ? ` -xa ${quote(flag.choices.join(" "))}`
        : flag.value
        ? " -r"
        : "";
      return `complete -c gitsnap -n ${condition} ${names.join(" ")}${value} -d ${
        quote(flag.help)
      }`;
    });
  const lines = commands.flatMap((command) => {
    const { name, summary } = command;
    const inCommand = quote(`__fish_seen_subcommand_from ${name}`);
    return [
      `complete -c gitsnap -n __fish_use_subcommand -fa ${name} -d ${quote(summary)}`,
      ...flagLines(inCommand, flagsOf(command)),
      ...takesNames(command)
        ? [`complete -c gitsnap -n ${inCommand} -a ${quote(`(${LIST_NAMES})`)}`]
        : [],
    ];
  });
  return [...flagLines("__fish_use_subcommand", GLOBAL_FLAGS), ...lines, ""].join("\n");
}

function flagsOf(command: NamedCommand): Flags {
  return { ...command.flags, ...COMMON_FLAGS };
}

function takesNames({ usage }: NamedCommand): boolean {
  return usage.some((form) =>
    /<(branch|commit|rev|tree|ref|remote|upstream|object|start|tag)/.test(form)
  );
}

function spellings(flags: Flags, onlyWithValue = false): string[] {
  return Object.entries(flags)
    .filter(([, flag]) => !onlyWithValue || flag.value)
    .flatMap(([name, flag]) => flagSpellings(name, flag));
}
