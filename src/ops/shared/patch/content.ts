/** Patches one file's bytes: by its hunks, with the rules on white space, or by its binary data. */
import { GitsnapError, hasCode } from "../../../base/error.ts";
import { enforceLimit, LIMITS } from "../../../base/limits.ts";
import { decodeText, encodeText, printable } from "../../../base/text.ts";
import { hashObject } from "../../../format/object/object.ts";
import { Mode } from "../../../format/object/tree.ts";
import { applyHunks, type Fit, type FitOptions } from "../../../format/patch/apply_hunks.ts";
import { applyBinaryHunk } from "../../../format/patch/binary.ts";
import type { FilePatch, PatchHunk } from "../../../format/patch/parse.ts";
import {
  BLANK_AT_EOF,
  fixWhitespace,
  whitespaceErrors,
  type WhitespaceRules,
  whitespaceRules,
} from "../../../format/patch/whitespace.ts";
import { patchFailed, type PatchTarget } from "./target.ts";

export interface ContentOptions
  extends Pick<FitOptions, "leastContext" | "unidiffZero" | "arePicked"> {
  /** Whether whitespace errors in added lines are looked for, or corrected too. */
  whitespace?: "find" | "fix";
  /** Lines fit though they differ in the amount of white space. */
  ignoreWhitespace?: boolean;
  /** A hunk that does not fit is left out, and does not fail its file. */
  reject?: boolean;
}

/** A line that a patch adds, and that has a whitespace error. */
export interface WhitespaceProblem {
  /** The line's number in the patch. */
  line: number;
  /** What is wrong, in git's words. */
  problem: string;
  /** The line itself. */
  text: string;
}

export interface PatchedContent {
  data: Uint8Array;
  fits: (Fit | undefined)[];
  problems: WhitespaceProblem[];
}

export async function patchContent(
  target: PatchTarget,
  patch: FilePatch,
  old: Uint8Array,
  options: ContentOptions,
): Promise<PatchedContent> {
  if (patch.binary) return { data: await patchBinary(target, patch, old), fits: [], problems: [] };
  if (patch.hunks.length === 0) return { data: old, fits: [], problems: [] };
  const path = patch.oldPath ?? patch.newPath!;
  enforceLimit(`the size of '${path}'`, old.length, LIMITS.patch);
  const oldText = decodeText(old);
  if (patch.hidesLineEnds && hasOnlyCrlf(oldText) && !hasOldCrlf(patch)) patch = withCrlf(patch);
  const rules = options.whitespace && await rulesFor(target, patch);
  const fix = rules && options.whitespace === "fix"
    ? (line: string) => fixWhitespace(line, rules)
    : undefined;
  const { text, fits } = applyHunks(oldText, patch.hunks, {
    ...options,
    fix,
    keyOf: options.ignoreWhitespace ? withSingleSpaces : fix,
    dropsBlankEnd: fix && rules?.checks.has("blank-at-eof"),
  });
  const failed = patch.hunks.find((_, i) => !fits[i]);
  if (failed && !options.reject) {
    const { start } = failed.before[0];
    const cause = hasOnlyCrlf(oldText) && !hasOldCrlf(patch)
      ? " (the file has CRLF line ends, and the patch has LF)"
      : "";
    const message = `patch failed: ${path}:${start}\n${path}: patch does not apply${cause}`;
    throw new GitsnapError("patch_failed", printable(message), { data: { path } });
  }
  const problems = rules ? patch.hunks.flatMap((it, i) => problemsIn(it, fits[i], rules)) : [];
  return { data: encodeText(text), fits, problems };
}

/** Whether the lines that the patch expects end in CRLF. */
export function hasOldCrlf({ hunks }: FilePatch): boolean {
  return hunks.some(({ lines }) =>
    lines.some(({ marker, text }) => marker !== "+" && text.endsWith("\r\n"))
  );
}

function hasOnlyCrlf(text: string): boolean {
  return text.includes("\n") && !/(?<!\r)\n/.test(text);
}

function withCrlf(patch: FilePatch): FilePatch {
  const hunks = patch.hunks.map((hunk) => ({
    ...hunk,
    lines: hunk.lines.map((line) => ({ ...line, text: line.text.replace(/\r?\n$/, "\r\n") })),
  }));
  return { ...patch, hunks };
}

function withSingleSpaces(line: string): string {
  return line.replace(/\r?\n$/, "").replace(/[ \t\r]+/g, " ");
}

async function rulesFor(target: PatchTarget, patch: FilePatch): Promise<WhitespaceRules> {
  if ((patch.newMode ?? patch.oldMode) === Mode.symlink) return whitespaceRules(false);
  const attribute = (await target.attributes.of(patch.newPath ?? patch.oldPath!)).get("whitespace");
  const rules = whitespaceRules(attribute ?? target.config.string("core.whitespace"));
  return hasOldCrlf(patch) ? { ...rules, checks: new Set([...rules.checks, "cr-at-eol"]) } : rules;
}

function problemsIn(
  { lines, lineInPatch = 0 }: PatchHunk,
  fit: Fit | undefined,
  rules: WhitespaceRules,
): WhitespaceProblem[] {
  let line = lineInPatch;
  return lines.flatMap(({ marker, text }, i) => {
    line += i > 0 && !lines[i - 1].text.endsWith("\n") ? 2 : 1;
    const problems = [
      marker === "+" && whitespaceErrors(text, rules),
      i === fit?.blankEnd && rules.checks.has("blank-at-eof") && BLANK_AT_EOF,
    ];
    return problems.flatMap((problem) => problem ? [{ line, problem, text }] : []);
  });
}

/** Binary data has no context, so the ids of the `index` line are what proves that it fits. */
async function patchBinary(
  { hash, repo }: PatchTarget,
  { oldPath, newPath, oldId, newId, binary }: FilePatch,
  old: Uint8Array,
): Promise<Uint8Array> {
  const fail = (problem: string) => patchFailed(oldPath ?? newPath!, problem);
  if (oldId?.length !== hash.hexLength || newId?.length !== hash.hexLength) {
    throw fail("cannot apply binary patch without full index line; make it with 'diff --binary'");
  }
  if (oldPath !== undefined && await hashObject(hash, "blob", old) !== oldId) {
    throw fail(`patch does not apply: it is for a binary file with the id ${oldId}`);
  }
  if (newId === hash.zeroOid) return new Uint8Array();
  if (repo?.objects.has(newId)) return await repo.objects.readBlob(newId);
  if (!binary?.forward) throw fail("the patch has no binary data; make it with 'diff --binary'");
  try {
    const data = applyBinaryHunk(old, binary.forward);
    if (data && await hashObject(hash, "blob", data) === newId) return data;
  } catch (error) {
    if (!hasCode(error, "corrupt")) throw error;
  }
  throw fail("the binary data in the patch is damaged");
}
