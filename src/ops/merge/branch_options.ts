/** `branch.<name>.mergeOptions`: the flags that every merge into a branch starts from. */
import { displayRefName } from "../../format/refs/name.ts";
import type { Repository } from "../../store/repository.ts";
import { parseStrategyOptions } from "../shared/merge/options.ts";
import type { MergeOptions } from "./types.ts";

export interface BranchMergeOptions extends MergeOptions {
  /** These three are for the command line to obey. */
  edit?: boolean;
  stat?: boolean;
  quiet?: boolean;
  /** A flag that gitsnap lacks, with the key that gives it. */
  lacking?: string;
}

/** The field that `--<flag>` turns on and `--no-<flag>` off. */
const SWITCHES: ReadonlyMap<string, keyof BranchMergeOptions> = new Map([
  ["ff", "fastForward"],
  ["squash", "squash"],
  ["log", "log"],
  ["signoff", "signoff"],
  ["gpg-sign", "sign"],
  ["autostash", "autostash"],
  ["allow-unrelated-histories", "allowUnrelatedHistories"],
  ["verify-signatures", "verifySignatures"],
  ["edit", "edit"],
  ["stat", "stat"],
  ["summary", "stat"],
  ["quiet", "quiet"],
]);

const OTHER_FLAGS: readonly [RegExp, (value: string) => BranchMergeOptions][] = [
  [/^--ff-only$/, () => ({ fastForward: "only" })],
  [/^--(no-)?commit$/, (no) => ({ noCommit: !!no })],
  [/^--(no-)?verify$/, (no) => ({ noVerify: !!no })],
  [/^--log=(\d+)$/, (length) => ({ log: Number(length) })],
  [/^(?:-S|--gpg-sign=)(.*)$/, (key) => ({ sign: key || true })],
  [
    /^(?:-X|--strategy-option)[= ]?(ours|theirs|(?:no-)?renormalize)$/,
    (word) => parseStrategyOptions([word]),
  ],
  [
    /^--cleanup[= ](default|strip|whitespace|verbatim|scissors)$/,
    (mode) => ({ cleanup: mode as MergeOptions["cleanup"] }),
  ],
  [/^-e$/, () => ({ edit: true })],
  [/^-n$/, () => ({ stat: false })],
  [/^-q$/, () => ({ quiet: true })],
  [/^((-s|--strategy)[= ]?(ort|recursive)|-v|--verbose|--(no-)?progress)$/, () => ({})],
];

/** A flag, with the next word if that is its value. */
const FLAG = /(?:(?:-[sX]|--strategy(?:-option)?|--cleanup) )?\S+/g;

/** `given`, with the current branch's options wherever it makes no choice. */
export function withBranchOptions<Given extends object>(
  { config, refs }: Repository,
  given: Given,
): BranchMergeOptions & Given {
  const { branch } = refs.head();
  const key = `branch.${displayRefName(branch ?? "HEAD")}.mergeOptions`;
  const text = config.string(key)?.replace(/["']/g, "").replace(/\s+/g, " ");
  const options = (text?.match(FLAG) ?? [])
    .map((flag) => readFlag(flag) ?? { lacking: `'${flag}' in ${key}` });
  const chosen = Object.entries(given).filter(([, value]) => value !== undefined);
  return Object.assign({}, ...options, Object.fromEntries(chosen));
}

function readFlag(flag: string): BranchMergeOptions | undefined {
  const [, no, name = ""] = /^--(no-)?(.*)$/.exec(flag) ?? [];
  const field = SWITCHES.get(name);
  if (field) return { [field]: !no };
  for (const [pattern, read] of OTHER_FLAGS) {
    const match = pattern.exec(flag);
    if (match) return read(match[1]);
  }
}
