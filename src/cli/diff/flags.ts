import type { DiffSettings, FileDiffKind } from "../../ops/diff/types.ts";
import { type Flags, type FlagValues, usageError } from "../flags.ts";
import { KIND_LETTERS } from "./kind_letters.ts";

/** The flags of every command that can show changes. */
export const DIFF_FLAGS = {
  patch: { short: "p", help: "Show the changed lines" },
  u: { help: "The same as -p" },
  unified: {
    short: "U",
    value: "n",
    implied: "3",
    number: true,
    help: "Show a patch with n lines of context",
  },
  s: { help: "Show no changes; the same as --no-patch" },
  stat: { value: "width", implied: "0", number: true, help: "Show a bar for each changed file" },
  shortstat: { help: "Show only the last line of --stat" },
  numstat: { help: "Show the numbers of added and removed lines" },
  summary: { help: "Show creations, deletions, renames and mode changes" },
  "name-only": { help: "Show only the names of changed files" },
  "name-status": { help: "Show only names and the kind of each change" },
  raw: { help: "Show modes, ids and the kind of each change" },
  z: { help: "End names with NUL and do not quote them" },
  color: {
    value: "when",
    implied: "always",
    choices: ["always", "never", "auto"],
    help: "Use colour",
  },
  "find-renames": {
    short: "M",
    value: "n",
    implied: "50%",
    help: "Find renames of files that are n alike, as in -M90%",
  },
  "find-copies": {
    short: "C",
    value: "n",
    implied: "50%",
    help: "Find copies of changed files too",
  },
  "no-renames": { help: "Show a rename as a deletion and an addition" },
  l: { value: "n", number: true, help: "Compare at most n files each with each to find renames" },
  "diff-filter": {
    value: "letters",
    repeat: true,
    help: "Show only these kinds of ACDMRTU; lower case leaves a kind out",
  },
  "diff-algorithm": {
    value: "name",
    choices: ["default", "myers", "minimal", "patience", "histogram"],
    help: "Choose how lines are paired",
  },
  minimal: { help: "The same as --diff-algorithm=minimal" },
  patience: { help: "The same as --diff-algorithm=patience" },
  histogram: { help: "The same as --diff-algorithm=histogram" },
  "indent-heuristic": { help: "Place changes by their indentation (the default)" },
  "ignore-all-space": { short: "w", help: "Ignore white space" },
  "ignore-space-change": { short: "b", help: "Ignore changes in the amount of white space" },
  "ignore-space-at-eol": { help: "Ignore white space at the ends of lines" },
  text: { short: "a", help: "Treat every file as text" },
  "full-index": { help: "Show whole ids in patches" },
  "no-prefix": { help: "Leave a/ and b/ out of patches" },
  "no-textconv": { help: "Compare a file's own bytes where a textconv program is set" },
  "no-ext-diff": { help: "Show the patch where an external diff program is set" },
} as const satisfies Flags;

/** Which listings to print, and how. */
export interface DiffFormat {
  patch?: boolean;
  stat?: boolean;
  statWidth?: number;
  shortstat?: boolean;
  numstat?: boolean;
  summary?: boolean;
  names?: "name-only" | "name-status" | "raw";
  nulTerminated?: boolean;
  fullIndex?: boolean;
  /** What stands before the old and the new path in a patch. */
  prefixes?: readonly [string, string];
}

export interface DiffRequest {
  format: DiffFormat;
  /** For the operation: finds out no more than `format` prints. */
  settings: DiffSettings;
  /** Whether `format` prints anything. */
  isShown: boolean;
  /** For `session.useColor`. */
  color: "always" | "never" | "auto" | undefined;
}

interface DiffInput {
  flags: FlagValues<typeof DIFF_FLAGS>;
  order: readonly string[];
}

/** `fallback` is what the command shows when no flag chooses. */
export function readDiffFlags(input: DiffInput, fallback: DiffFormat = {}): DiffRequest {
  const { flags, order } = input;
  const format: DiffFormat = {
    ...chosenListings(input) ?? fallback,
    nulTerminated: flags.z,
    fullIndex: flags["full-index"],
    prefixes: flags["no-prefix"] ? ["", ""] : undefined,
  };
  const isCounted = format.stat || format.shortstat || format.numstat;
  const detail = format.patch ? "hunks" : isCounted ? "counts" : "names";
  return {
    format,
    settings: { detail, ...comparisonSettings(input), ...renameSettings(input) },
    isShown: Boolean(detail !== "names" || format.summary || format.names),
    color: flags.color ?? (order.includes("color") ? "never" : undefined),
  };
}

function chosenListings({ flags, order }: DiffInput): DiffFormat | undefined {
  if (flags["name-only"] && flags["name-status"]) {
    throw usageError("options '--name-only' and '--name-status' cannot be used together");
  }
  const lastWish = order.findLast((name) => ["s", "patch", "u", "unified"].includes(name));
  if (lastWish === "s" || (lastWish === "patch" && !flags.patch)) return {};
  if (flags["name-only"]) return { names: "name-only" };
  if (flags["name-status"]) return { names: "name-status" };
  const format: DiffFormat = {
    patch: lastWish !== undefined,
    stat: flags.stat !== undefined,
    statWidth: flags.stat || undefined,
    shortstat: flags.shortstat,
    numstat: flags.numstat,
    summary: flags.summary,
    names: flags.raw ? "raw" : undefined,
  };
  return Object.values(format).some(Boolean) ? format : undefined;
}

function comparisonSettings({ flags, order }: DiffInput): DiffSettings {
  const shorthands = ["minimal", "patience", "histogram"] as const;
  const last = order.findLast((name) => [...shorthands, "diff-algorithm"].includes(name));
  const algorithm = shorthands.find((name) => name === last && flags[name]) ??
    flags["diff-algorithm"];
  return {
    context: flags.unified,
    algorithm: algorithm === "default" ? "myers" : algorithm,
    indentHeuristic: flags["indent-heuristic"],
    ignoreSpace: ignoredSpace(flags),
    kinds: flags["diff-filter"] && parseFilter(flags["diff-filter"].join("")),
    text: flags.text,
    skipTextconv: flags["no-textconv"],
  };
}

function ignoredSpace(flags: DiffInput["flags"]): DiffSettings["ignoreSpace"] {
  if (flags["ignore-all-space"]) return "all";
  if (flags["ignore-space-change"]) return "amount";
  return flags["ignore-space-at-eol"] ? "trailing" : undefined;
}

function renameSettings({ flags, order }: DiffInput): DiffSettings {
  const last = order.findLast((name) => /^(find-renames|find-copies|no-renames)$/.test(name));
  if (last === undefined) return { renameLimit: flags.l };
  if (last === "no-renames") return { renames: !flags[last], renameLimit: flags.l };
  const threshold = last === "find-copies" ? flags[last] : flags["find-renames"];
  return {
    renames: threshold !== undefined && (last === "find-copies" ? "copies" : true),
    renameThreshold: threshold === undefined ? undefined : parseThreshold(threshold),
    renameLimit: flags.l,
  };
}

/** `90%`, `0.9` and `9` are all the same: bare digits follow a decimal point. */
function parseThreshold(text: string): number {
  if (!/^(\d+\.?\d*|\.\d+)%?$/.test(text)) {
    throw usageError(`'${text}' is not a similarity`, "Write it as a percentage, as in -M90%.");
  }
  if (text.endsWith("%")) return Math.min(100, parseFloat(text));
  return Math.min(100, Number(`${text.includes(".") ? text : `.${text}`}e2`));
}

function parseFilter(letters: string): FileDiffKind[] {
  // X and B are git's letters for what cannot happen here.
  const unknown = /[^ACDMRTUXB]/iu.exec(letters);
  if (unknown) throw usageError(`unknown or unsupported kind '${unknown[0]}' in --diff-filter`);
  return (Object.keys(KIND_LETTERS) as FileDiffKind[]).filter((kind) =>
    (letters.includes(KIND_LETTERS[kind]) || !/[A-Z]/.test(letters)) &&
    !letters.includes(KIND_LETTERS[kind].toLowerCase())
  );
}
