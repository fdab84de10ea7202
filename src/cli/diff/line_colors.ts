/** Colours the lines of hunks, with the errors of whitespace.ts and the moves of moved_lines.ts. */
import type { Hunk, HunkLine } from "../../format/patch/hunk.ts";
import { type WhitespaceRules, whitespaceRules } from "../../format/patch/whitespace.ts";
import { attributesIn, type DiffHost } from "../../ops/shared/diff/host.ts";
import type { FileDiff } from "../../ops/shared/diff/types.ts";
import type { Attributes } from "../../worktree/rules/attributes.ts";
import type { Slot } from "../colors.ts";
import type { Session } from "../session.ts";
import type { DiffFormat } from "./flags.ts";
import { findMovedLines, type MovedMode, type Shade } from "./moved_lines.ts";
import { paintWithErrors } from "./whitespace.ts";

type Side = "old" | "new" | "context";

const MOVED_SETTINGS = [
  "false",
  "true",
  "default",
  "plain",
  "blocks",
  "zebra",
  "dimmed-zebra",
  "dimmed_zebra",
] as const;

export class LineColors {
  /** If set, `findMoves` must see all files before the first is painted. */
  readonly movedMode: MovedMode | undefined;
  readonly #session: Session;
  readonly #attributes: Attributes;
  readonly #checkedSides: ReadonlySet<string>;
  #rules: WhitespaceRules = whitespaceRules();
  #shades = new Map<HunkLine, Shade>();

  constructor(session: Session, { colorMoved }: DiffFormat, host: DiffHost = session.repo) {
    const { config } = session;
    this.#session = session;
    this.#attributes = attributesIn(host);
    this.#checkedSides = checkedSides(config.string("diff.wsErrorHighlight") ?? "default");
    const mode = colorMoved ?? config.choice("diff.colorMoved", MOVED_SETTINGS) ?? "no";
    if (mode === "true" || mode === "default") this.movedMode = "zebra";
    else if (mode === "dimmed_zebra") this.movedMode = "dimmed-zebra";
    else if (mode !== "no" && mode !== "false") this.movedMode = mode;
  }

  findMoves(files: readonly FileDiff[]): void {
    if (!this.movedMode) return;
    const spaceModes = this.#session.config.string("diff.colorMovedWS") ?? "";
    this.#shades = findMovedLines(files, this.movedMode, spaceModes);
  }

  /** Reads the rules for the hunks that follow. */
  async startFile(path: string): Promise<void> {
    const attribute = (await this.#attributes.of(path)).get("whitespace");
    this.#rules = whitespaceRules(attribute ?? this.#session.config.string("core.whitespace"));
  }

  /** An added line, as `--check` shows it. */
  paintAdded(text: string): string {
    const { out } = this.#session;
    return out.paintAndReset("diff.new", "+") + paintWithErrors(out, "diff.new", text, this.#rules);
  }

  /** Returns the function that paints the hunk's lines, each given with its newline. */
  forHunk({ before, lines }: Hunk): (i: number, marker: string, text: string) => string {
    const { out } = this.#session;
    // Blank lines that are added with nothing after them end the file.
    const hasContext = before[0].count === 0 ? before[0].start === 0 : lines[0].marker === " ";
    const lastText = hasContext && this.#rules.checks.has("blank-at-eof")
      ? lines.findLastIndex(({ marker, text }) => marker !== "+" || /[^ \t\r\n]/.test(text))
      : Infinity;
    return (i, marker, text) => {
      const side: Side = marker.includes("-") ? "old" : marker.includes("+") ? "new" : "context";
      const slot: Slot = side === "context"
        ? "diff.context"
        : `diff.${side}${this.#shades.get(lines[i]) ?? ""}`;
      const isChecked = before.length === 1 && this.#checkedSides.has(side);
      if (isChecked && i <= lastText) {
        const rest = paintWithErrors(out, slot, text.slice(0, -1), this.#rules);
        return `${marker && out.paintAndReset(slot, marker)}${rest}\n`;
      }
      const end = text.endsWith("\r\n") ? "\r\n" : "\n";
      const whole = marker + text.slice(0, -end.length);
      return (whole && out.paintAndReset(isChecked ? "diff.whitespace" : slot, whole)) + end;
    };
  }
}

/** The sides that `diff.wsErrorHighlight` names. Three of its words replace those before them. */
function checkedSides(setting: string): Set<string> {
  const resets: Record<string, Side[]> = {
    none: [],
    default: ["new"],
    all: ["old", "new", "context"],
  };
  return new Set(
    setting.split(",").reduce(
      (sides: string[], word) => Object.hasOwn(resets, word) ? resets[word] : [...sides, word],
      [],
    ),
  );
}
