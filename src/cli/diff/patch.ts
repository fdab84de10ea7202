/** The patch format: file headers and hunks, plain or combined, with git's colours. */
import { formatRanges, type Hunk, NO_NEWLINE } from "../../format/patch/hunk.ts";
import type { FileDiff } from "../../ops/shared/diff/types.ts";
import { printWords } from "./words.ts";
import { type DiffWriter, NO_MODE, shownId } from "./writer.ts";

export function printPatch(writer: DiffWriter, file: FileDiff): void {
  if (file.kind === "unmerged") {
    return writer.write(`* Unmerged path ${writer.session.quote(file.path)}\n`);
  }
  if (file.halves) return file.halves.forEach((half) => printPatch(writer, half));
  if (file.parents) printCombinedHeader(writer, file);
  else printHeader(writer, file);
  for (const hunk of file.hunks ?? []) printHunk(writer, hunk);
}

export function printHeader(writer: DiffWriter, file: FileDiff): void {
  const { before, after } = file;
  // `textconv` can make two versions the same.
  if (file.kind === "modified" && before!.mode === after!.mode && file.hunks?.length === 0) return;
  const [from, to] = prefixedPaths(writer, file);
  printMeta(writer, `diff --git ${from} ${to}`);
  for (const line of extendedHeaders(writer, file)) printMeta(writer, line);
  const labels = [before ? from : "/dev/null", after ? to : "/dev/null"];
  if (file.binaryHunks) {
    for (const [line] of `GIT binary patch\n${file.binaryHunks}`.matchAll(/.*\n/g)) {
      writer.write(line);
    }
  } else if (file.binary && !file.hunks && before?.oid !== after?.oid) {
    writer.write(`Binary files ${labels.join(" and ")} differ\n`);
  } else if (file.hunks?.length) {
    // The tab tells `patch` where a name with spaces ends.
    const [oldEnd, newEnd] = labels.map((label) => label.includes(" ") ? "\t" : "");
    printMeta(writer, `--- ${labels[0]}`, oldEnd);
    printMeta(writer, `+++ ${labels[1]}`, newEnd);
  }
}

/** The lines between `diff --git` and the first hunk's file names. */
export function extendedHeaders(writer: DiffWriter, file: FileDiff): string[] {
  const { session, format } = writer;
  const { before, after, oldPath } = file;
  const lines: string[] = [];
  if (!before) lines.push(`new file mode ${after!.mode}`);
  else if (!after) lines.push(`deleted file mode ${before.mode}`);
  else if (before.mode !== after.mode) {
    lines.push(`old mode ${before.mode}`);
    lines.push(`new mode ${after.mode}`);
  }
  if (oldPath !== undefined && file.similarity !== undefined) {
    const verb = file.kind === "copied" ? "copy" : "rename";
    lines.push(`similarity index ${file.similarity}%`);
    lines.push(`${verb} from ${session.quote(oldPath)}`);
    lines.push(`${verb} to ${session.quote(file.path)}`);
  }
  if (before?.oid !== after?.oid) {
    const isFull = format.fullIndex || file.binaryHunks !== undefined;
    const ids = [before, after].map((side) => shownId(writer, side?.oid, isFull));
    lines.push(`index ${ids.join("..")}${before?.mode === after?.mode ? ` ${after!.mode}` : ""}`);
  }
  return lines;
}

function printCombinedHeader(writer: DiffWriter, file: FileDiff): void {
  const { after, unstaged } = file;
  const parents = file.parents!.map(({ before }) => before);
  const modes = parents.map((parent) => parent?.mode ?? NO_MODE);
  const isNew = parents.every((parent) => !parent);
  const isModeChanged = modes.some((mode) => mode !== after?.mode);
  if (!file.hunks?.length && !file.binary && !isModeChanged && !unstaged) return;

  const idOf = (oid: string | undefined) => shownId(writer, oid, writer.format.fullIndex);
  const ids = parents.map((parent) => idOf(parent?.oid));
  printMeta(writer, `diff --cc ${writer.session.quote(file.path)}`);
  printMeta(writer, `index ${ids.join(",")}..${idOf(unstaged ? undefined : after?.oid)}`);
  if (!after) printMeta(writer, `deleted file mode ${modes.join(",")}`);
  else if (isNew) printMeta(writer, `new file mode ${after.mode}`);
  else if (isModeChanged) printMeta(writer, `mode ${modes.join(",")}..${after.mode}`);
  if (file.binary) return writer.write("Binary files differ\n");
  const [from, to] = prefixedPaths(writer, file);
  printMeta(writer, `--- ${isNew ? "/dev/null" : from}`);
  printMeta(writer, `+++ ${after ? to : "/dev/null"}`);
}

function prefixedPaths(
  { session, format }: DiffWriter,
  { path, oldPath = path }: FileDiff,
): string[] {
  const { config } = session;
  const usual = (key: string, prefix: string) =>
    config.boolean("diff.noprefix") ? "" : config.string(key) ?? prefix;
  const [from = usual("diff.srcPrefix", "a/"), to = usual("diff.dstPrefix", "b/")] =
    format.prefixes ?? [];
  // With `--no-index` a path may be absolute.
  return [from + oldPath.replace(/^\//, ""), to + path.replace(/^\//, "")].map((name) =>
    session.quote(name)
  );
}

function printMeta({ session, write }: DiffWriter, text: string, end = ""): void {
  write(`${session.out.paintAndReset("diff.meta", text)}${end}\n`);
}

export function printHunk(writer: DiffWriter, hunk: Hunk): void {
  const { session, write, colors } = writer;
  const { out } = session;
  const { heading, lines } = hunk;
  const title = heading &&
    out.paintAndReset("diff.context", " ") + out.paintAndReset("diff.func", heading);
  write(`${out.paintAndReset("diff.frag", formatRanges(hunk))}${title}\n`);
  if (hunk.words) return printWords(writer, hunk);

  const isBlankBare = session.config.boolean("diff.suppressBlankEmpty");
  const paint = colors?.forHunk(hunk);
  lines.forEach((line, i) => {
    const marker = isBlankBare && line.marker === " " && line.text === "\n" ? "" : line.marker;
    const isEnded = line.text.endsWith("\n");
    const text = isEnded ? line.text : `${line.text}\n`;
    write(paint ? paint(i, marker, text) : marker + text);
    if (!isEnded) write(`${out.paintAndReset("diff.context", NO_NEWLINE)}\n`);
  });
}
