import { GitsnapError } from "./error.ts";

const MiB = 1024 * 1024;

/** Bounds on input, set well above real use, so that hostile data is refused quickly. */
export const LIMITS = {
  /** Directories inside one another. */
  treeDepth: 2048,
  /** Paths that one tree may expand to. A few nested trees can name billions. */
  treeExpansion: 5_000_000,
  /** Characters in all those paths together. */
  treePathLength: 512 * MiB,
  /** Tags that name one another. */
  tagChain: 1000,
  /** Deltas applied on top of one another. Git writes at most 4,095. */
  deltaChain: 10_000,
  /** Bytes of an object that must be held whole. Blobs that are only copied stream instead. */
  objectInMemory: 1024 * MiB,
  /** Bytes of a config, ignore, attribute or message file. */
  textFile: 64 * MiB,
  /** Bytes of a patch. A string cannot be much longer. */
  patch: 384 * MiB,
  /** Config files that include one another. */
  includeDepth: 10,
  /** Times that config files are included, all told. */
  includes: 1000,
  /** Characters of one value in a config file. */
  configValue: MiB,
  /** Settings in all config files together. */
  configEntries: 1_000_000,
  /** Lines of an ignore or attribute file. */
  ruleLines: 500_000,
  /** Characters in those lines of one such file that hold wildcards. */
  wildcardRules: MiB,
  /** Characters of a wildcard pattern, or parts of a regular expression with its counts written out. */
  patternSize: 16_384,
  /** Steps that a regular expression may take on one text. */
  patternSteps: 20_000_000,
  /** Bytes of a server's answer, besides the pack: its refs, above all. */
  serverLines: 512 * MiB,
  /** Alternates that name further alternates. */
  alternateDepth: 5,
  /** Blocks inside one another in the `--format` of refs. */
  formatDepth: 100,
  /** Columns that such a block is padded to. */
  formatWidth: MiB,
  /** Symbolic refs that point at one another. */
  symbolicRefDepth: 5,
} as const;

/** Blobs of more bytes than this are streamed, and never made into deltas. */
export const LARGE_BLOB: number = 16 * MiB;

/** Refuses `amount` when it is over `limit`. `what` reads as "the depth of the tree". */
export function enforceLimit(what: string, amount: number, limit: number): void {
  if (amount <= limit) return;
  throw new GitsnapError("limit_exceeded", `${what} is over the limit of ${limit}`, {
    hint: "Ordinary repositories stay far below this; the input may be damaged or hostile.",
    data: { limit },
  });
}
