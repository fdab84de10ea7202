import { displayRefName } from "../../format/refs/name.ts";
import type { Decoration } from "../../ops/shared/log/types.ts";
import type { Slot } from "../colors.ts";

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

/** As ` (HEAD -> main, tag: v1)`, or with `isBare` only what is between the brackets. */
export function decorationText(
  refs: readonly Decoration[] | undefined,
  paint: Paint,
  { isFull, isBare }: { isFull: boolean; isBare?: boolean },
): string {
  if (!refs?.length) return "";
  const labels = refs.map(({ kind, name, current }) => {
    const text = (kind === "tag" ? "tag: " : "") + (isFull ? name : displayRefName(name));
    return (current ? paint(SLOTS.head, "HEAD -> ") : "") + paint(SLOTS[kind], text);
  }).join(paint("diff.commit", ", "));
  return isBare ? labels : paint("diff.commit", " (") + labels + paint("diff.commit", ")");
}
