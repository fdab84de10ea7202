/** What is coloured: git's slots, which `color.<area>.<slot>` sets, and their defaults. */
import { hasCode } from "../base/error.ts";
import { colorSequence } from "../format/config/color.ts";
import { badValue, type Config, type ConfigEntry, stringValue } from "../store/config/config.ts";

const DEFAULTS = {
  "branch.current": "green",
  "branch.local": "",
  "branch.remote": "red",
  "branch.upstream": "blue",
  "branch.worktree": "cyan",
  "decorate.HEAD": "bold cyan",
  "decorate.branch": "bold green",
  "decorate.grafted": "bold blue",
  "decorate.remoteBranch": "bold red",
  "decorate.stash": "bold magenta",
  "decorate.tag": "bold yellow",
  "decorate.none": "reset",
  "diff.commit": "yellow",
  "diff.context": "",
  "diff.frag": "cyan",
  "diff.func": "",
  "diff.meta": "bold",
  "diff.new": "green",
  "diff.newMoved": "bold cyan",
  "diff.newMovedAlternative": "bold yellow",
  "diff.newMovedAlternativeDimmed": "dim italic",
  "diff.newMovedDimmed": "dim",
  "diff.old": "red",
  "diff.oldMoved": "bold magenta",
  "diff.oldMovedAlternative": "bold blue",
  "diff.oldMovedAlternativeDimmed": "dim italic",
  "diff.oldMovedDimmed": "dim",
  "diff.whitespace": "normal red",
  "grep.column": "green",
  "grep.context": "",
  "grep.filename": "magenta",
  "grep.function": "",
  "grep.lineNumber": "green",
  "grep.matchContext": "bold red",
  "grep.matchSelected": "bold red",
  "grep.selected": "",
  "grep.separator": "cyan",
  "interactive.error": "bold red",
  "interactive.header": "bold",
  "interactive.help": "bold red",
  "interactive.prompt": "bold blue",
  "status.added": "green",
  "status.branch": "",
  "status.changed": "red",
  "status.header": "",
  "status.localBranch": "green",
  "status.nobranch": "red",
  "status.remoteBranch": "red",
  "status.unmerged": "red",
  "status.untracked": "red",
} as const;

export type Slot = keyof typeof DEFAULTS;

const OTHER_NAMES: Partial<Record<Slot, string>> = {
  "diff.context": "diff.plain",
  "grep.matchContext": "grep.match",
  "grep.matchSelected": "grep.match",
  "status.added": "status.updated",
};

const GRAPH_COLORS = "red,green,yellow,blue,magenta,cyan";

/** The escape sequences of the slots. A slot's setting is read when it is first used. */
export class Palette {
  readonly #config: Config;
  readonly #sequences = new Map<Slot, string>();

  constructor(config: Config) {
    this.#config = config;
  }

  of(slot: Slot): string {
    return this.#sequences.get(slot) ?? this.#sequences.getOrInsert(slot, this.#read(slot));
  }

  /** The colours that the lines of `--graph` take in turn. */
  graphColors(): string[] {
    const entry = this.#config.entriesOf("log.graphColors").at(-1);
    return (entry ? stringValue(entry) : GRAPH_COLORS).split(",")
      .map((color) => entry ? configuredSequence(entry, color) : colorSequence(color));
  }

  #read(slot: Slot): string {
    const key = this.#config.lastKey(`color.${slot}`, `color.${OTHER_NAMES[slot] ?? slot}`);
    const entry = this.#config.entriesOf(key).at(-1);
    if (entry) return configuredSequence(entry, stringValue(entry));
    return slot === "status.branch" ? this.of("status.header") : colorSequence(DEFAULTS[slot]);
  }
}

function configuredSequence(entry: ConfigEntry, color: string): string {
  try {
    return colorSequence(color);
  } catch (error) {
    if (!hasCode(error, "invalid_argument")) throw error;
    return badValue(entry, "a colour such as 'red', 'bold blue' or 'ul #ff8800 black'");
  }
}
