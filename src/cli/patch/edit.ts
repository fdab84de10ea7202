/** The picker's `e`: opens a hunk in the editor until it fits, or the user gives up. */
import { join } from "@std/path";
import { hasCode } from "../../base/error.ts";
import { encodeText, linesWithEnds } from "../../base/text.ts";
import { formatHunk, formatRanges, type Hunk } from "../../format/patch/hunk.ts";
import { parsePatch } from "../../format/patch/parse.ts";
import { commented } from "../../ops/shared/commit/edit_message.ts";
import { readUserText, remove } from "../../system/files.ts";
import { writeFile } from "../../system/syscalls.ts";
import { editorIfAny } from "../commit/editor.ts";
import type { Screen } from "./screen.ts";

/** The edited hunk, or `undefined` if the edit was given up. */
export async function editHunk(
  screen: Screen,
  hunk: Hunk,
  fits: (edited: Hunk) => Promise<boolean>,
): Promise<Hunk | undefined> {
  const { session } = screen;
  const edit = editorIfAny(session);
  if (!edit) return void screen.say("error", "There is no editor: set core.editor");
  const file = join(session.repo.gitDir, "addp-hunk-edit.diff");
  const [kept, dropped] = screen.wording.undoes ? "+-" : "-+";
  const guide =
    `---\nTo leave out a '${kept}' line, make it context: change the '${kept}' to a space.\n` +
    `To leave out a '${dropped}' line, delete it.\nLines that start with # are dropped.\n` +
    "A hunk that fits is picked at once. To leave the hunk as it was, delete everything.\n";
  const title = commented("Edit this hunk. There is a short guide at the end.\n", "#");
  writeFile(file, encodeText(title + formatHunk(hunk) + commented(guide, "#")));
  try {
    await session.out.flush();
    do {
      await edit({ file, cleanup: "strip", commentChar: "#" });
      const text = readUserText(file) ?? "";
      const lines = linesWithEnds(text).filter((line) => line[0] !== "#");
      if (lines.join("").trim() === "") return undefined;
      const edited = readHunk(lines, hunk, /^[#@][^\n]*\r\n/.test(text));
      if (edited && await fits(edited)) return edited;
    } while (
      await screen.confirm(
        'Your edited hunk does not apply. Edit again (saying "no" discards!) [y/n]? ',
      )
    );
  } catch (error) {
    // The answers so far are worth more than one edit.
    if (!hasCode(error, "program_failed", "bad_encoding")) throw error;
    screen.say("error", error.message);
  } finally {
    remove(file);
  }
}

/** The hunk stays where `original` was, whatever has become of its header. */
function readHunk(lines: string[], original: Hunk, isSavedWithCrlf: boolean): Hunk | undefined {
  let body = lines.slice(lines[0].startsWith("@@") ? 1 : 0).join("").replace(/(?<!\n)$/, "\n");
  if (isSavedWithCrlf && !original.lines.some(({ text }) => text.endsWith("\r\n"))) {
    body = body.replaceAll("\r\n", "\n");
  }
  if (/(^|\n)[^ +\\\n-]/.test(body)) return undefined;
  try {
    const patch = `--- file\n+++ file\n${formatRanges(original)}\n${body}`;
    const [edited] = parsePatch(patch, { recount: true })[0].hunks;
    return edited.lines.length > 0 ? { ...edited, heading: original.heading } : undefined;
  } catch (error) {
    if (hasCode(error, "invalid_argument")) return undefined;
    throw error;
  }
}
