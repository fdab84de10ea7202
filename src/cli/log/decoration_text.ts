import { displayRefName } from "../../format/refs/name.ts";
import type { Decoration } from "../../ops/shared/log/types.ts";
import type { Style } from "../output.ts";

const STYLES: Readonly<Record<Decoration["kind"], Style>> = {
  head: "boldCyan",
  branch: "boldGreen",
  remote: "boldRed",
  tag: "boldYellow",
  stash: "boldMagenta",
  other: "bold",
  grafted: "boldBlue",
  replaced: "boldBlue",
};

export type Paint = (style: Style, text: string) => string;

export const UNPAINTED: Paint = (_, text) => text;

/** As ` (HEAD -> main, tag: v1)`, or with `isBare` only what is between the brackets. */
export function decorationText(
  refs: readonly Decoration[] | undefined,
  paint: Paint,
  { isFull, isBare }: { isFull: boolean; isBare?: boolean },
): string {
  if (!refs?.length) return "";
  const labels = refs.map(({ kind, name, current }) => {
    const text = (kind === "tag" ? "tag: " : "") + (isFull ? name : displayRefName(name));
    return (current ? paint(STYLES.head, "HEAD -> ") : "") + paint(STYLES[kind], text);
  }).join(paint("yellow", ", "));
  return isBare ? labels : paint("yellow", " (") + labels + paint("yellow", ")");
}
