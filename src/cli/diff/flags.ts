import { GitsnapError, unsupported } from "../../base/error.ts";
import type { DiffSettings, FileDiffKind } from "../../ops/shared/diff/types.ts";
import { type Flags, type FlagValues, usageError, wholeNumber } from "../flags.ts";
import { abbreviationLength } from "../objects/abbreviation.ts";
import { KIND_LETTERS } from "./kind_letters.ts";

/** The flags of every command that can show changes. */
export const DIFF_FLAGS = {
  patch: { short: "p", help: "Show the changed lines" },
  u: { help: "The same as -p" },
  unified: { short: "U", value: "n", implied: "", help: "Show a patch with n lines of context" },
  "patch-with-raw": { negatable: false, help: "The same as -p --raw" },
  "patch-with-stat": { negatable: false, help: "The same as -p --stat" },
  "no-patch": { short: "s", help: "Show no changes" },
  stat: { value: "width", implied: "0", number: true, help: "Show a bar for each changed file" },
  shortstat: { help: "Show only the last line of --stat" },
  numstat: { help: "Show the numbers of added and removed lines" },
  summary: { help: "Show creations, deletions, renames and mode changes" },
  "name-only": { excludes: ["name-status"], help: "Show only the names of changed files" },
  "name-status": { help: "Show only names and the kind of each change" },
  raw: { help: "Show modes, ids and the kind of each change" },
  z: { help: "End names with NUL and do not quote them" },
  color: {
    value: "when",
    implied: "always",
    choices: ["always", "never", "auto"],
    negated: "never",
    help: "Use colour",
  },
  "color-moved": {
    value: "mode",
    implied: "default",
    choices: ["no", "default", "plain", "blocks", "zebra", "dimmed-zebra"],
    negated: "no",
    help: "Give lines that have moved colours of their own",
  },
  "word-diff": {
    value: "mode",
    implied: "plain",
    choices: ["plain", "color", "porcelain", "none"],
    negatable: false,
    help: "Show the changed words within lines",
  },
  "word-diff-regex": {
    value: "regex",
    negatable: false,
    help: "Show the changed words, and say what a word is",
  },
  "color-words": {
    value: "regex",
    implied: "",
    negatable: false,
    help: "Show the changed words by colour alone",
  },
  check: {
    excludes: ["name-only", "name-status", "no-patch"],
    help: "List new whitespace errors and conflict markers, and exit with 2 if there are any",
  },
  relative: { help: "Show only the current directory, with paths from there" },
  O: { value: "file", help: "Show files in the order of the patterns in this file" },
  "find-renames": {
    short: "M",
    value: "n",
    implied: "50%",
    negated: false,
    group: "renames",
    help: "Find renames of files that are n alike, as in -M90%",
  },
  "find-copies": {
    short: "C",
    value: "n",
    implied: "50%",
    group: "renames",
    help: "Find copies of changed files too",
  },
  "no-renames": { group: "renames", help: "Show a rename as a deletion and an addition" },
  l: { value: "n", number: true, help: "Compare at most n files each with each to find renames" },
  "diff-filter": {
    value: "letters",
    repeat: true,
    help: "Show only these kinds of ACDMRTU; lower case leaves a kind out",
  },
  S: { value: "text", help: "Show only changes in how often the text occurs" },
  G: { value: "regex", help: "Show only changes that add or remove a line that fits" },
  "pickaxe-regex": { help: "Take the text of -S as an extended regular expression" },
  "pickaxe-all": { help: "With -S or -G, show the other files of such a change too" },
  "regexp-ignore-case": { short: "i", help: "Patterns fit either letter case" },
  "diff-algorithm": {
    value: "name",
    choices: ["default", "myers", "minimal", "patience", "histogram"],
    group: "algorithm",
    help: "Choose how lines are paired",
  },
  minimal: { group: "algorithm", help: "The same as --diff-algorithm=minimal" },
  patience: { group: "algorithm", help: "The same as --diff-algorithm=patience" },
  histogram: { group: "algorithm", help: "The same as --diff-algorithm=histogram" },
  "indent-heuristic": { help: "Place changes by their indentation (the default)" },
  "ignore-all-space": { short: "w", help: "Ignore white space" },
  "ignore-space-change": { short: "b", help: "Ignore changes in the amount of white space" },
  "ignore-space-at-eol": { help: "Ignore white space at the ends of lines" },
  text: { short: "a", help: "Treat every file as text" },
  binary: { help: "Show a patch that apply can use for binary files too" },
  "full-index": { help: "Show whole ids in patches" },
  "no-prefix": { help: "Leave a/ and b/ out of patches" },
  "src-prefix": { value: "prefix", negatable: false, help: "Write this in place of a/" },
  "dst-prefix": { value: "prefix", negatable: false, help: "Write this in place of b/" },
  "default-prefix": { negatable: false, help: "Write a/ and b/, whatever config says" },
  submodule: {
    value: "format",
    implied: "log",
    choices: ["short", "log"],
    negatable: false,
    help: "Show a submodule's change as two ids, or as its commits",
  },
  "no-textconv": {
    negated: false,
    help: "Compare a file's own bytes where a textconv program is set",
  },
  "no-ext-diff": {
    negated: false,
    help: "Run no external diff program; log and show run one only with --ext-diff",
  },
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
  check?: boolean;
  wordDiff?: "plain" | "color" | "porcelain";
  /** Whether the sides are paths on disk, each with its own names. */
  isNoIndex?: boolean;
  nulTerminated?: boolean;
  fullIndex?: boolean;
  colorMoved?: FlagValues<typeof DIFF_FLAGS>["color-moved"];
  relative?: boolean;
  /** The length of ids, if `--abbrev` chooses. 0 keeps them whole in `--raw`. */
  abbrev?: number;
  /** Whether an external diff program writes the patch, if one is set. */
  allowsExternal?: boolean;
  /** What stands before the old and the new path in a patch, where config is not to say. */
  prefixes?: readonly [from?: string, to?: string];
  submodule?: "short" | "log";
}

export interface DiffRequest {
  format: DiffFormat;
  /** The options for the diff operation, which computes no more than `format` prints. */
  settings: DiffSettings;
  /** Whether `format` prints anything. */
  isShown: boolean;
  /** The value of `--color`, for `session.useColor`. */
  color: "always" | "never" | "auto" | undefined;
}

interface DiffInput {
  flags: FlagValues<typeof DIFF_FLAGS> & { abbrev?: string };
  order: readonly string[];
}

/** Reads the diff flags. `fallback` is what the command shows when no flag chooses a format. */
export function readDiffFlags(input: DiffInput, fallback: DiffFormat = {}): DiffRequest {
  const { flags } = input;
  const { wordDiff, words, color } = readWordFlags(input);
  const format: DiffFormat = {
    ...chosenListings(input) ?? fallback,
    wordDiff,
    nulTerminated: flags.z,
    colorMoved: flags["color-moved"],
    relative: flags.relative,
    fullIndex: flags["full-index"],
    abbrev: abbreviationLength(flags.abbrev),
    allowsExternal: flags["no-ext-diff"] === false,
    prefixes: chosenPrefixes(input),
    submodule: flags.submodule,
  };
  const isCounted = format.stat || format.shortstat || format.numstat || format.check;
  const detail = format.patch ? "hunks" : isCounted ? "counts" : "names";
  return {
    format,
    settings: {
      detail,
      words,
      check: flags.check,
      ...comparisonSettings(input),
      ...renameSettings(input),
    },
    isShown: Boolean(detail !== "names" || format.summary || format.names),
    color,
  };
}

/** Of the flags that set the mode, the pattern or the colour, the last one counts. */
function readWordFlags(
  { flags, order }: DiffInput,
): Pick<DiffFormat, "wordDiff"> & Pick<DiffSettings, "words"> & Pick<DiffRequest, "color"> {
  const isLater = (name: string, other: string) =>
    order.lastIndexOf(name) > order.lastIndexOf(other);
  const regex = (isLater("color-words", "word-diff-regex") && flags["color-words"]) ||
    flags["word-diff-regex"];
  const modeFlag = isLater("color-words", "word-diff") ? "color-words" : "word-diff";
  const mode = modeFlag === "color-words"
    ? "color"
    : flags["word-diff"] ?? (regex ? "plain" : "none");
  if (mode === "none") return { color: flags.color };
  const color = mode === "color" && isLater(modeFlag, "color") ? "always" : flags.color;
  return { wordDiff: mode, words: regex || true, color };
}

function chosenListings({ flags, order }: DiffInput): DiffFormat | undefined {
  if (flags.check) return { check: true };
  const lastPatchFlag = order.findLast((name) =>
    ["no-patch", "patch", "u", "unified", "binary"].includes(name) ||
    name.startsWith("patch-with-")
  );
  if (lastPatchFlag === "no-patch") return {};
  if (flags["name-only"]) return { names: "name-only" };
  if (flags["name-status"]) return { names: "name-status" };
  const format: DiffFormat = {
    patch: lastPatchFlag !== undefined,
    stat: flags.stat !== undefined || flags["patch-with-stat"],
    statWidth: flags.stat || undefined,
    shortstat: flags.shortstat,
    numstat: flags.numstat,
    summary: flags.summary,
    names: flags.raw || flags["patch-with-raw"] ? "raw" : undefined,
  };
  return Object.values(format).some(Boolean) ? format : undefined;
}

function chosenPrefixes({ flags, order }: DiffInput): DiffFormat["prefixes"] {
  let from, to;
  for (const name of order) {
    if (name === "no-prefix") [from, to] = ["", ""];
    if (name === "default-prefix") [from, to] = ["a/", "b/"];
    if (name === "src-prefix") from = flags[name];
    if (name === "dst-prefix") to = flags[name];
  }
  return [from, to];
}

function comparisonSettings({ flags }: DiffInput): DiffSettings {
  return {
    context: flags.unified ? wholeNumber("--unified", flags.unified) : undefined,
    algorithm: readAlgorithm(flags),
    indentHeuristic: flags["indent-heuristic"],
    ignoreSpace: ignoredSpace(flags),
    kinds: flags["diff-filter"] && parseFilter(flags["diff-filter"].join("")),
    pickaxe: readPickaxe(flags),
    relative: flags.relative,
    orderFile: flags.O,
    text: flags.text,
    binary: flags.binary,
    skipTextconv: flags["no-textconv"],
  };
}

export function readAlgorithm(
  flags: Pick<DiffInput["flags"], "diff-algorithm" | "minimal" | "patience" | "histogram">,
): DiffSettings["algorithm"] {
  const algorithm = flags["diff-algorithm"] ??
    (["minimal", "patience", "histogram"] as const).find((name) => flags[name]);
  return algorithm === "default" ? "myers" : algorithm;
}

function readPickaxe(flags: DiffInput["flags"]): DiffSettings["pickaxe"] {
  const pattern = flags.S ?? flags.G;
  if (pattern === undefined) return undefined;
  if (pattern === "") throw usageError("-S and -G need some text to look for");
  if (flags.G !== undefined && (flags.S !== undefined || flags["pickaxe-regex"])) {
    throw new GitsnapError("invalid_argument", "-G cannot be used with -S or --pickaxe-regex");
  }
  return {
    pattern,
    mode: flags.G ? "lines" : flags["pickaxe-regex"] ? "regex" : "text",
    ignoreCase: flags["regexp-ignore-case"],
    allFiles: flags["pickaxe-all"],
  };
}

function ignoredSpace(flags: DiffInput["flags"]): DiffSettings["ignoreSpace"] {
  if (flags["ignore-all-space"]) return "all";
  if (flags["ignore-space-change"]) return "amount";
  return flags["ignore-space-at-eol"] ? "trailing" : undefined;
}

function renameSettings({ flags, order }: DiffInput): DiffSettings {
  if (order.filter((name) => name === "find-copies").length > 1) {
    throw unsupported("finding copies of unchanged files (-C -C)", "Give -C once, or use git.");
  }
  const threshold = flags["no-renames"] ? false : flags["find-copies"] ?? flags["find-renames"];
  if (threshold === undefined) return { renameLimit: flags.l };
  return {
    renames: threshold !== false && (flags["find-copies"] ? "copies" : true),
    renameThreshold: threshold === false ? undefined : parseThreshold(threshold),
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
