/** Patches for `apply`, made from the files as they are, so that most of them fit. */
import { quotePath } from "../../src/format/quote.ts";
import { newName, someFile } from "./edits.ts";
import type { View } from "./view.ts";

const header = (from: string, to = from) =>
  `diff --git ${quotePath(`a/${from}`)} ${quotePath(`b/${to}`)}\n`;

const marked = (marker: string, lines: string[]) =>
  lines.map((line) => marker + line.replace(/(?<!\n)$/, "\n\\ No newline at end of file\n")).join(
    "",
  );

/** A patch of one file, and the paths that it touches. */
function filePatch(view: View): [patch: string, ...paths: string[]] {
  const { dice } = view;
  const name = newName(view);
  const file = someFile(view);
  if (!file || dice.percent(20)) {
    const labels = `--- /dev/null\n+++ b/${name}\n`;
    return [`${header(name)}new file mode 100644\n${labels}@@ -0,0 +1 @@\n+new\n`, name];
  }
  const { path, kind, content } = file;
  const [mode, other] = kind === "file" ? ["100644", "100755"] : ["100755", "100644"];
  const lines = content.match(/[^\n]*\n|[^\n]+/g) ?? [];
  const [from, to] = ["a", "b"].map((side) => quotePath(`${side}/${path}`));
  const at = dice.below(lines.length + 1);
  const old = `@@ -${Math.min(1, lines.length)},${lines.length}`;
  const edit = `--- ${from}\n+++ ${to}\n${old} +1,${Math.max(lines.length, at + 1)} @@\n` +
    marked(" ", lines.slice(0, at)) + marked("-", lines.slice(at, at + 1)) + "+patched\n" +
    marked(" ", lines.slice(at + 1));
  const removal = lines.length
    ? `--- ${from}\n+++ /dev/null\n${old} +0,0 @@\n${marked("-", lines)}`
    : "";
  return dice.weighted([
    [5, [header(path) + edit, path]],
    [1, [`${header(path)}old mode ${mode}\nnew mode ${other}\n`, path]],
    [2, [`${header(path)}deleted file mode ${mode}\n${removal}`, path]],
    [
      name === path ? 0 : 2,
      [`${header(path, name)}rename from ${quotePath(path)}\nrename to ${name}\n`, path, name],
    ],
  ]);
}

/** One or two files. As in a real diff, no path comes twice. */
export function inventPatch(view: View): string {
  const [[first, ...paths], [second, ...others]] = [filePatch(view), filePatch(view)];
  return others.some((path) => paths.includes(path)) ? first : first + second;
}
