/**
 * The parts of the commands that scripts call. This file has what `diff-files`, `diff-index` and
 * `diff-tree` share, and ref_transactions.ts runs `update-ref --stdin`.
 *
 * @module
 */
import { diff, type DiffOptions } from "../../ops/diff.ts";
import { DIFF_FLAGS, type DiffRequest, readDiffFlags } from "../diff/flags.ts";
import { IGNORE_SUBMODULES_FLAG, ignoreSubmodules } from "../diff/ignore_submodules.ts";
import { DiffPrinter, failOnProblems } from "../diff/printer.ts";
import type { Flags, FlagValues } from "../flags.ts";
import { ABBREV_FLAG } from "../objects/abbreviation.ts";
import type { Session } from "../session.ts";

export const PLUMBING_DIFF_FLAGS = {
  "exit-code": { help: "Exit with 1 if there are differences" },
  quiet: { help: "Print nothing, and exit as --exit-code does" },
  r: { help: "Look into directories, as all but diff-tree always do" },
  abbrev: ABBREV_FLAG,
  ...DIFF_FLAGS,
  ...IGNORE_SUBMODULES_FLAG,
} as const satisfies Flags;

export const PLUMBING_DIFF_DESCRIPTION =
  "The default format is --raw with whole ids. Settings that change the look of diff and log, " +
  "such as diff.renames, diff.noprefix and color.ui, do not apply.";

interface Input {
  flags: FlagValues<typeof PLUMBING_DIFF_FLAGS>;
  order: readonly string[];
}

/** The settings that only porcelain reads, so that a script's output does not depend on its user. */
const PORCELAIN_SETTING =
  /^(log\.|format\.pretty$|color\.(ui|diff)$|diff\.(?!renamelimit|suppressblankempty|indentheuristic|wserrorhighlight)[^.]+$)/;

/** Reads the diff flags with the defaults of plumbing, and hides the settings of porcelain. */
export function readPlumbingDiffFlags(session: Session, input: Input, patch = false): DiffRequest {
  const { flags } = input;
  session.repo.adjustConfig((entries) => entries.filter(({ key }) => !PORCELAIN_SETTING.test(key)));
  ignoreSubmodules(session.repo, flags["ignore-submodules"]);
  const request = readDiffFlags(input, patch ? { patch } : { names: "raw" });
  if (flags.abbrev === undefined) request.format.abbrev = 0;
  request.settings.renames ??= false;
  request.settings.skipTextconv ??= true;
  if (flags.quiet) request.settings.detail = request.settings.ignoreSpace ? "counts" : "names";
  session.useColor("diff", request.color ?? "never");
  return request;
}

/** Runs `diff-files` or `diff-index`, and returns the exit code. */
export async function printLocalDiff(
  session: Session,
  input: Input,
  sides: DiffOptions,
): Promise<number> {
  const { flags } = input;
  const { format, settings, isShown } = readPlumbingDiffFlags(session, input);
  let count = 0;
  async function* files(): ReturnType<typeof diff> {
    for await (const file of diff(session.repo, { ...settings, ...sides, byStat: true })) {
      failOnProblems(session, { files: [file] });
      count++;
      yield file;
    }
  }
  if (flags.quiet || !(isShown || session.json)) await files().next();
  else if (session.json) await session.reportEach(files(), () => {});
  else await new DiffPrinter(session, format).print(files());
  return session.exitCode + (count > 0 && (flags.quiet || flags["exit-code"]) ? 1 : 0);
}
