import { GitsnapError } from "../../base/error.ts";
import { parseApproximateDate } from "../../format/date/approxidate.ts";

/** Parses an expiry date into the time, in seconds, up to which things count as old. */
export function parseExpiry(text: string, origin: string): number {
  if (/^(never|false)$/i.test(text)) return -Infinity;
  if (/^(now|all)$/i.test(text)) return Infinity;
  const moment = parseApproximateDate(text);
  if (moment !== undefined) return moment;
  throw new GitsnapError("invalid_argument", `${origin} is '${text}', which is not a date`, {
    hint: "Write a date, or something like '2.weeks.ago', 'now' or 'never'.",
  });
}
