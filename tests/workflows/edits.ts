/** Changes to files. Names and lines come from small sets, so that branches often collide. */
import type { Edit } from "./step.ts";
import type { View } from "./view.ts";

/** `d.txt` and `d0` sort on either side of the directory `d`. */
const PLAIN_NAMES = ["a", "b", "c.txt", "d.txt", "d0", "d/a", "d/b.txt", "d/e/f", "g/h", "x.o"];
const ODD_NAMES = [
  "sp ace",
  "日本語/é",
  "-dash",
  "q\"uo'te",
  "ta\tb",
  "st*r",
  "[b]",
  "#x",
  "new\nline",
];
const IGNORE_RULES = ["*.o", "d/", "/a", "!d/a", "g", "*.txt", "!c.txt", "d/**/f", "e/"];
const ATTRIBUTE_RULES = [
  "* text=auto",
  "*.txt text",
  "*.txt eol=crlf",
  "a -text",
  "b binary",
  "d/* text eol=lf",
  "a merge=union",
];

export type EditMaker = (view: View) => Edit | undefined;

export function newName({ dice }: View): string {
  return dice.pick(PLAIN_NAMES);
}

function newText({ dice }: View, lineEnd = "\n"): string {
  const word = dice.pick(["red", "green", "blue", "grey", "pink", "teal"]);
  const lines = Array.from({ length: dice.pick([0, 1, 3, 9, 9, 9]) }, (_, i) => `${word} ${i}`);
  return lines.join(lineEnd) + (lines.length > 0 && dice.percent(90) ? lineEnd : "");
}

/** A regular file that is there, other than one of rules. */
export function someFile({ dice, onDisk, state }: View): Required<Edit> | undefined {
  const path = dice.pick(onDisk.filter((path) => !path.includes(".git")));
  const [, kind, content] = /^(file|executable) (.*)$/s.exec(state.files.get(path) ?? "") ?? [];
  return kind ? { path, kind: kind as Edit["kind"], content } : undefined;
}

function rulesFile(name: string, rules: string[]): EditMaker {
  return ({ dice }) => ({
    path: dice.percent(80) ? name : `d/${name}`,
    kind: "file",
    content: `${dice.pick(rules)}\n${dice.pick(rules)}\n`,
  });
}

export const EDITS: Record<string, [weight: number, make: EditMaker]> = {
  create: [20, (view) => ({ path: newName(view), kind: "file", content: newText(view) })],
  changeLine: [40, (view) => {
    const { dice } = view;
    const file = someFile(view);
    if (!file) return undefined;
    const lines = file.content.split(/(?<=\n)/);
    const line = `edit ${dice.below(100)}${file.content.includes("\r") ? "\r\n" : "\n"}`;
    lines.splice(dice.below(lines.length + 1), dice.below(2), ...dice.maybe(85, line));
    return { ...file, content: lines.join("") };
  }],
  delete: [7, ({ dice, onDisk, directories }) => {
    const path = dice.pick(dice.percent(80) ? onDisk : directories);
    return path ? { path, kind: "nothing" } : undefined;
  }],
  copy: [3, (view) => {
    const file = someFile(view);
    return file && { ...file, path: newName(view) };
  }],
  chmod: [5, (view) => {
    const file = someFile(view);
    return file && { ...file, kind: file.kind === "file" ? "executable" : "file" };
  }],
  symlink: [5, (view) => ({
    path: view.dice.percent(80) ? newName(view) : "g",
    kind: "symlink",
    content: view.dice.pick(["a", "d", "missing"]),
  })],
  swap: [6, (view) => ({
    path: view.dice.pick(["d", "g", "d/e", "a/a", "b/in", "d/a/deep"]),
    kind: "file",
    content: newText(view),
  })],
  oddName: [6, (view) => ({
    path: view.dice.pick(ODD_NAMES),
    kind: "file",
    content: newText(view),
  })],
  crlf: [5, (view) => ({ path: newName(view), kind: "file", content: newText(view, "\r\n") })],
  ignore: [4, rulesFile(".gitignore", IGNORE_RULES)],
  attributes: [3, rulesFile(".gitattributes", ATTRIBUTE_RULES)],
};
