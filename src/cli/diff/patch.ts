import type { Hunk, LineRange } from "../../history/diff/hunks.ts";
import type { FileDiff } from "../../ops/shared/diff/types.ts";
import { paintLine } from "./colored_line.ts";
import { NO_MODE, type Page, shownId } from "./page.ts";

export function printPatch(page: Page, file: FileDiff): void {
  if (file.kind === "unmerged") {
    return page.write(`* Unmerged path ${page.session.quote(file.path)}\n`);
  }
  if (file.halves) return file.halves.forEach((half) => printPatch(page, half));
  if (file.parents) printCombinedHeader(page, file);
  else printHeader(page, file);
  for (const hunk of file.hunks ?? []) printHunk(page, hunk);
}

function printHeader(page: Page, file: FileDiff): void {
  const { session, format } = page;
  const { before, after, oldPath } = file;
  const [from, to] = prefixedPaths(page, file);
  printMeta(page, `diff --git ${from} ${to}`);
  if (!before) printMeta(page, `new file mode ${after!.mode}`);
  else if (!after) printMeta(page, `deleted file mode ${before.mode}`);
  else if (before.mode !== after.mode) {
    printMeta(page, `old mode ${before.mode}`);
    printMeta(page, `new mode ${after.mode}`);
  }
  if (oldPath !== undefined && file.similarity !== undefined) {
    const verb = file.kind === "copied" ? "copy" : "rename";
    printMeta(page, `similarity index ${file.similarity}%`);
    printMeta(page, `${verb} from ${session.quote(oldPath)}`);
    printMeta(page, `${verb} to ${session.quote(file.path)}`);
  }
  if (before?.oid !== after?.oid) {
    const ids = [before, after].map((side) => shownId(page, side?.oid, format.fullIndex));
    printMeta(
      page,
      `index ${ids.join("..")}${before?.mode === after?.mode ? ` ${after!.mode}` : ""}`,
    );
  }
  const labels = [before ? from : "/dev/null", after ? to : "/dev/null"];
  if (file.binary && before?.oid !== after?.oid) {
    page.write(`Binary files ${labels.join(" and ")} differ\n`);
  } else if (file.hunks?.length) {
    // The tab tells `patch` where a name with spaces ends.
    const [oldEnd, newEnd] = labels.map((label) => label.includes(" ") ? "\t" : "");
    printMeta(page, `--- ${labels[0]}`, oldEnd);
    printMeta(page, `+++ ${labels[1]}`, newEnd);
  }
}

function printCombinedHeader(page: Page, file: FileDiff): void {
  const { after, unstaged } = file;
  const parents = file.parents!.map(({ before }) => before);
  const modes = parents.map((parent) => parent?.mode ?? NO_MODE);
  const isNew = parents.every((parent) => !parent);
  const isModeChanged = modes.some((mode) => mode !== after?.mode);
  if (!file.hunks?.length && !file.binary && !isModeChanged && !unstaged) return;

  const idOf = (oid: string | undefined) => shownId(page, oid, page.format.fullIndex);
  const ids = parents.map((parent) => idOf(parent?.oid));
  printMeta(page, `diff --cc ${page.session.quote(file.path)}`);
  printMeta(page, `index ${ids.join(",")}..${idOf(unstaged ? undefined : after?.oid)}`);
  if (!after) printMeta(page, `deleted file mode ${modes.join(",")}`);
  else if (isNew) printMeta(page, `new file mode ${after.mode}`);
  else if (isModeChanged) printMeta(page, `mode ${modes.join(",")}..${after.mode}`);
  if (file.binary) return page.write("Binary files differ\n");
  const [from, to] = prefixedPaths(page, file);
  printMeta(page, `--- ${isNew ? "/dev/null" : from}`);
  printMeta(page, `+++ ${after ? to : "/dev/null"}`);
}

function prefixedPaths({ session, format }: Page, { path, oldPath = path }: FileDiff): string[] {
  const { config } = session;
  const [from, to] = format.prefixes ??
    (config.boolean("diff.noprefix")
      ? ["", ""]
      : [config.string("diff.srcPrefix") ?? "a/", config.string("diff.dstPrefix") ?? "b/"]);
  return [session.quote(from + oldPath), session.quote(to + path)];
}

function printMeta({ session, write }: Page, text: string, end = ""): void {
  write(`${session.out.paint("bold", text)}${end}\n`);
}

function printHunk({ session, write }: Page, hunk: Hunk): void {
  const { out } = session;
  const { before, after, heading, lines } = hunk;
  const isCombined = before.length > 1;
  const reset = out.isColored ? "\x1b[m" : "";
  const range = ({ start, count }: LineRange) =>
    count === 1 && !isCombined ? start : `${start},${count}`;
  const fence = "@".repeat(before.length + 1);
  const ranges = `${before.map((side) => `-${range(side)}`).join(" ")} +${range(after)}`;
  const title = heading && ` ${reset}${heading}${reset}`;
  write(`${out.paint("cyan", `${fence} ${ranges} ${fence}`)}${title}\n`);

  const isBlankBare = session.config.boolean("diff.suppressBlankEmpty");
  // Blank lines that are added with nothing after them end the file.
  const hasContext = before[0].count === 0 ? before[0].start === 0 : lines[0].marker === " ";
  const lastText = lines.findLastIndex(({ marker, text }) =>
    marker !== "+" || /[^ \t\r\n]/.test(text)
  );
  lines.forEach((line, i) => {
    const marker = isBlankBare && line.marker === " " && line.text === "\n" ? "" : line.marker;
    const isEnded = line.text.endsWith("\n");
    const text = isEnded ? line.text : `${line.text}\n`;
    write(out.isColored ? paintLine(out, marker, text, hasContext && i > lastText) : marker + text);
    if (!isEnded) write(`\\ No newline at end of file${reset}\n`);
  });
}
