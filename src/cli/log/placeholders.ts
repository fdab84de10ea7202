/** The placeholders of `--format` that stand for something about the commit. */
import { unsupported } from "../../base/error.ts";
import { decodeText } from "../../base/text.ts";
import { dateFormatter } from "../../format/date/display.ts";
import type { Identity } from "../../format/object/identity.ts";
import { bodyOf, splitMessage, subjectAsFileName, subjectOf } from "../../format/object/message.ts";
import { displayRefName } from "../../format/refs/name.ts";
import { DEFAULT_NOTES, type Note } from "../../history/notes.ts";
import type { LogEntry, ReflogMove } from "../../ops/shared/log/types.ts";
import { decorationText, type Paint, parseDecorationMarks } from "./decoration_text.ts";
import { signatureValue } from "./signature_text.ts";
import type { CommitStyle } from "./style.ts";
import { trailersValue } from "./trailers.ts";

export type Value = (entry: LogEntry, paint: Paint) => string;

const DATE_STYLES: Readonly<Record<string, string>> = {
  D: "rfc",
  r: "relative",
  t: "unix",
  i: "iso",
  I: "iso-strict",
  s: "short",
  h: "human",
};

/** The placeholder at the start of `text`, which follows a `%`. */
export function readPlaceholder(
  text: string,
  style: CommitStyle,
): { value: Value; length: number } | undefined {
  const [refused] = /^(S|\(describe\b[^)]*\))/.exec(text) ?? [];
  if (refused) throw unsupported(`the placeholder '%${refused}'`);
  const [trailers, options = ""] = /^\(trailers(?::([^)]*))?\)/.exec(text) ?? [];
  if (trailers) {
    return { value: trailersValue(options, style.trailerSyntax), length: trailers.length };
  }
  const [decorate, markOptions = ""] = /^\(decorate(?::([^)]*))?\)/.exec(text) ?? [];
  const marks = decorate && parseDecorationMarks(markOptions);
  if (marks) {
    const options = { ...marks, isFull: style.decorate === "full" };
    const value: Value = ({ refs }, paint) => decorationText(refs, paint, options);
    return { value, length: decorate.length };
  }
  const [name] = /^(x[0-9a-fA-F]{2}|[ac][nNeElLdDrtiIsh]|g[dDsnNeE]|G[G?SKFPT]|.)/s.exec(text) ??
    [];
  const value = name && (name.length === 1 ? commitValue(name, style) : longValue(name, style));
  return value ? { value, length: name.length } : undefined;
}

function commitValue(letter: string, { shorten, decorate }: CommitStyle): Value | undefined {
  const isFull = decorate === "full";
  const values: Record<string, Value> = {
    H: ({ oid }, paint) => paint("diff.commit", oid),
    h: ({ oid }, paint) => paint("diff.commit", shorten(oid)),
    T: ({ tree }) => tree,
    t: ({ tree }) => shorten(tree),
    P: ({ parents }) => parents.join(" "),
    p: ({ parents }) => parents.map(shorten).join(" "),
    d: ({ refs }, paint) => decorationText(refs, paint, { isFull }),
    D: ({ refs }, paint) => decorationText(refs, paint, { isFull, prefix: "", suffix: "" }),
    e: ({ headers }) => headers?.find(([name]) => name === "encoding")?.[1] ?? "",
    s: ({ message }) => subjectOf(message),
    f: ({ message }) => subjectAsFileName(splitMessage(message).subjectLines[0] ?? ""),
    b: ({ message }) => bodyOf(message),
    B: ({ message }) => message,
    N: (entry) => notesOf(entry).map(({ text }) => text.replace(/\n?$/, "\n")).join(""),
    m: ({ left, equivalent }) => equivalent ? "=" : left ? "<" : ">",
    n: () => "\n",
  };
  return values[letter];
}

export function notesOf({ note, notes }: LogEntry): Note[] {
  return notes ?? (note === undefined ? [] : [{ ref: DEFAULT_NOTES, text: note }]);
}

function longValue(name: string, style: CommitStyle): Value {
  const [kind, letter] = name;
  if (kind === "x") return () => decodeText(Uint8Array.fromHex(name.slice(1)));
  if (kind === "G") return (entry) => signatureValue(letter, entry);
  if (kind === "g") return ({ reflog }) => reflog ? reflogValue(letter, reflog, style) : "";
  const role = kind === "a" ? "author" : "committer";
  // Capitals ask for the mailmap's names.
  if ("NEL".includes(letter)) return (entry) => personPart(letter, entry[role]);
  if ("nel".includes(letter)) return (entry) => personPart(letter, (entry.recorded ?? entry)[role]);
  const format = letter === "d" ? style.date : dateFormatter(DATE_STYLES[letter]);
  return (entry) => format(entry[role]);
}

function personPart(letter: string, { name, email }: Identity): string {
  return "nN".includes(letter) ? name : "eE".includes(letter) ? email : email.split("@")[0];
}

function reflogValue(letter: string, move: ReflogMove, style: CommitStyle): string {
  if (letter === "D") return reflogSelector(move, move.ref, style);
  if (letter === "d") {
    return reflogSelector(move, displayRefName(move.ref).replace(/^refs\//, ""), style);
  }
  return letter === "s" ? move.message : personPart(letter, move.committer);
}

/** As `HEAD@{2}`, or with a date in the braces. */
export function reflogSelector(move: ReflogMove, name: string, style: CommitStyle): string {
  const isDate = move.selector ? move.selector === "date" : style.isDateChosen;
  return `${name}@{${isDate ? style.date(move.committer) : move.index}}`;
}
