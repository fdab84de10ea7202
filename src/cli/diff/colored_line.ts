import type { Output } from "../output.ts";

/** A line of a hunk in git's colours. In an added line, stray white space is made to stand out. */
export function paintLine(
  out: Output,
  marker: string,
  line: string,
  isBlankAtEnd: boolean,
): string {
  if (marker === "+" && !isBlankAtEnd) return `${paintAddition(out, line.slice(0, -1))}\n`;
  const end = line.endsWith("\r\n") ? "\r\n" : "\n";
  const text = marker + line.slice(0, -end.length);
  if (isBlankAtEnd) return out.paint("redBackground", text) + end;
  if (marker.includes("-")) return out.paint("red", text) + end;
  if (marker.includes("+")) return out.paint("green", text) + end;
  return text === "" ? end : `${text}\x1b[m${end}`;
}

function paintAddition(out: Output, text: string): string {
  let end = text.length;
  while (end > 0 && " \t\r".includes(text[end - 1])) end--;
  const indent = /^[ \t]*\t/.exec(text.slice(0, end))?.[0] ?? "";
  return out.paint("green", "+") +
    indent.replace(/ +/g, (spaces) => out.paint("redBackground", spaces)) +
    out.paint("green", text.slice(indent.length, end)) +
    out.paint("redBackground", text.slice(end));
}
