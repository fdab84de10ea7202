/**
 * Who did something and when, in commits, tags and reflogs:
 *
 *     <name> SP "<" <email> ">" SP <seconds since 1970> SP <+hhmm>
 *
 * @module
 */

/** A moment, with the time zone in which it was recorded. */
export interface GitDate {
  /** Seconds since 1970-01-01 UTC. */
  timestamp: number;
  /** The offset from UTC, such as `"+0530"`. */
  timezone: string;
}

/** An author, committer or tagger. */
export interface Identity extends GitDate {
  /** The person's name. */
  name: string;
  /** The email address, without angle brackets. */
  email: string;
}

const DATE = /\s*(\d+)\s*([+-]\d+)?/y;

/** Parses an identity and never fails: real histories hold malformed ones, which git reads too. */
export function parseIdentity(line: string): Identity {
  const open = line.indexOf("<");
  const close = line.indexOf(">", open);
  if (open < 0 || close < 0) return { name: "", email: "", timestamp: 0, timezone: "+0000" };
  DATE.lastIndex = line.includes(">", close + 1) ? line.lastIndexOf(">") + 1 : close + 1;
  const date = DATE.exec(line);
  let nameEnd = open;
  while (line[nameEnd - 1] === " " || line[nameEnd - 1] === "\t") nameEnd--;
  return {
    name: line.slice(0, nameEnd),
    email: line.slice(open + 1, close),
    timestamp: Number(date?.[1] ?? 0),
    timezone: date?.[2] ?? "+0000",
  };
}

export function encodeIdentity({ name, email, timestamp, timezone }: Identity): string {
  return `${name} <${email}> ${timestamp} ${timezone}`;
}

/** Drops what would break the line, and the punctuation that git trims from both ends. */
export function cleanIdentityPart(text: string): string {
  const isTrimmed = (character: string) => character <= " " || `,:;<>"\\'`.includes(character);
  let start = 0;
  let end = text.length;
  while (start < end && isTrimmed(text[start])) start++;
  while (end > start && isTrimmed(text[end - 1])) end--;
  return text.slice(start, end).replace(/[\0\n<>]/g, "");
}
