/** `help.autoCorrect`: runs the command that a mistyped name can only have meant. */
import { GitsnapError } from "../base/error.ts";
import { parseInteger } from "../format/config/parse.ts";
import { COMMAND_NAMES } from "./registry.ts";
import type { Session } from "./session.ts";
import { closestWords } from "./suggestions.ts";
import { GIT_ONLY_COMMANDS, unknownCommand } from "./unknown_names.ts";

const MODES = ["true", "false", "immediate", "show", "never", "prompt"] as const;

/** The name to run in place of `typed`. Without one, it throws that the command is unknown. */
export async function correctCommand(session: Session, typed: string): Promise<string> {
  const { config, context } = session;
  const error = unknownCommand(typed);
  const key = "help.autoCorrect";
  const tenths = parseInteger(config.entriesOf(key).at(-1)?.value ?? null);
  const mode = tenths ? "true" : config.choice(key, MODES) ?? "false";
  if (mode === "never") {
    throw new GitsnapError("usage", error.message, { data: { command: typed, suggestions: [] } });
  }
  if (mode === "false" || mode === "show") throw error;

  const aliases = config.entries.filter((entry) => config.mayRun(entry))
    .flatMap(({ key }) => /^alias\.([^.]+)$/.exec(key)?.[1] ?? []);
  // A slip for one of git's other commands must not run one of these.
  const names = new Set([...COMMAND_NAMES, ...aliases, ...GIT_ONLY_COMMANDS]);
  const [meant, another] = closestWords(typed, [...names]);
  const isKnown = [...COMMAND_NAMES, ...aliases].includes(meant);
  if (!isKnown || another || meant === typed) throw error;

  if (mode === "prompt") {
    if (!session.terminal.isInteractive) throw error;
    const answer = await session.terminal.ask(`Run '${meant}' instead [y/N]?`, { secret: false });
    if (!/^y/i.test(answer ?? "")) throw error;
    return meant;
  }
  const wait = tenths && tenths > 1 ? tenths : 0;
  const when = wait ? ` in ${wait / 10} seconds` : "";
  context.notice("warning", `${error.message}; running '${meant}'${when}`);
  await new Promise((resolve) => setTimeout(resolve, wait * 100));
  return meant;
}
