import { encodeText } from "../../../base/text.ts";
import { Lines } from "./lines.ts";

/** Which white space does not count: all, how much of it there is, or that at the end of a line. */
export type IgnoredSpace = "all" | "amount" | "trailing";

/** The same lines, written so that those which differ only in ignored space are equal. */
export function withoutSpace(file: Lines, ignored: IgnoredSpace): Lines {
  const texts = file.texts(0, file.count).map((line) =>
    line.replace(/[ \t\r\n]+/g, (space, at) => {
      if (ignored === "all" || at + space.length === line.length) return "";
      return ignored === "amount" ? " " : space;
    }) + "\n"
  );
  return new Lines(encodeText(texts.join("")));
}
