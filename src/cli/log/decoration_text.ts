import { displayRefName } from "../../format/refs/name.ts";
import type { Decoration } from "../../ops/shared/log/types.ts";
import type { Slot } from "../colors.ts";
import { unescaped } from "./trailers.ts";

const SLOTS: Readonly<Record<Decoration["kind"], Slot>> = {
  head: "decorate.HEAD",
  branch: "decorate.branch",
  remote: "decorate.remoteBranch",
  tag: "decorate.tag",
  stash: "decorate.stash",
  other: "decorate.none",
  grafted: "decorate.grafted",
  replaced: "decorate.grafted",
};

export type Paint = (slot: Slot, text: string) => string;

export const UNPAINTED: Paint = (_, text) => text;

const DEFAULT_MARKS = { prefix: " (", suffix: ")", separator: ", ", pointer: " -> ", tag: "tag: " };

/** The text around and between ref names, under the option names of `%(decorate)`. */
export type DecorationMarks = Partial<typeof DEFAULT_MARKS>;

/** Reads the options of `%(decorate:…)`; `undefined` if one is unknown. */
export function parseDecorationMarks(options: string): DecorationMarks | undefined {
  const pairs = options.split(",").filter(Boolean).map((option) => {
    const [name, ...value] = option.split("=");
    return [name, unescaped(value.join("="))];
  });
  const areKnown = pairs.every(([name]) => Object.hasOwn(DEFAULT_MARKS, name));
  return areKnown ? Object.fromEntries(pairs) : undefined;
}

/** By default as ` (HEAD -> main, tag: v1)`. */
export function decorationText(
  refs: readonly Decoration[] | undefined,
  paint: Paint,
  options: { isFull: boolean } & DecorationMarks,
): string {
  if (!refs?.length) return "";
  const { isFull, prefix, suffix, separator, pointer, tag } = { ...DEFAULT_MARKS, ...options };
  const mark = (text: string) => text && paint("diff.commit", text);
  const labels = refs.map(({ kind, name, current }) => {
    const text = (kind === "tag" ? tag : "") + (isFull ? name : displayRefName(name));
    return (current ? paint(SLOTS.head, `HEAD${pointer}`) : "") + paint(SLOTS[kind], text);
  });
  return mark(prefix) + labels.join(mark(separator)) + mark(suffix);
}
