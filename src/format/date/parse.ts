/**
 * Dates. This file reads the exact formats and time zones, `approxidate.ts` adds the loose ones
 * such as `2 days ago`, and `display.ts` writes a date in the styles of `--date`.
 *
 * @module
 */
import type { GitDate } from "../object/identity.ts";

export const MONTHS: readonly string[] = "jan feb mar apr may jun jul aug sep oct nov dec".split(
  " ",
);
const COMPACT_ISO = /\b(\d{4})(\d\d)(\d\d)t(\d\d):?(\d\d):?(\d\d)/;
const NAMED_ZONES: Record<string, number> = {
  z: 0,
  ut: 0,
  utc: 0,
  gmt: 0,
  bst: 1,
  cet: 1,
  cest: 2,
  eet: 2,
  eest: 3,
  jst: 9,
  est: -5,
  edt: -4,
  cst: -6,
  cdt: -5,
  mst: -7,
  mdt: -6,
  pst: -8,
  pdt: -7,
};

export function formatTimezone(minutesEast: number): string {
  const minutes = Math.abs(minutesEast);
  const digits = String(Math.floor(minutes / 60) * 100 + minutes % 60).padStart(4, "0");
  return (minutesEast < 0 ? "-" : "+") + digits;
}

export function timezoneMinutes(timezone: string): number {
  const hhmm = Number(timezone);
  return Math.trunc(hhmm / 100) * 60 + hhmm % 100;
}

/** A moment in this machine's time zone. */
export function localDate(moment: Date = new Date()): GitDate {
  const timestamp = Math.floor(moment.getTime() / 1000);
  return { timestamp, timezone: formatTimezone(-moment.getTimezoneOffset()) };
}

/**
 * Reads the exact dates that `GIT_AUTHOR_DATE` takes: git's own `[@]<seconds> <+hhmm>`, RFC 2822,
 * ISO 8601, and what `git log` and `date` print. Without a zone, the time is local.
 */
export function parseDate(text: string): GitDate | undefined {
  let rest = ` ${text.toLowerCase().replace(COMPACT_ISO, "$1-$2-$3t$4:$5:$6")} `;
  const take = (pattern: RegExp) => {
    const match = pattern.exec(rest);
    if (match) rest = rest.replace(pattern, " ");
    return match?.slice(1);
  };

  const [seconds] = take(/^ +(?:@|(?=\d{9,10} ))(\d{1,15})(?= )/) ?? [];
  const time = take(/(?:(?<=\d)t|(?<= ))(\d\d?):(\d\d)(?::(\d\d)(?:[.,]\d+)?)? ?([ap]m)?/);
  const numericDay = takeNumericDay(take);
  const zone = takeZone(take);
  if (seconds !== undefined) {
    if (rest.trim() !== "" || time || numericDay) return undefined;
    const local = localDate(new Date(Number(seconds) * 1000));
    return {
      timestamp: Number(seconds),
      timezone: zone === undefined ? local.timezone : formatTimezone(zone),
    };
  }

  const [year, month, day] = numericDay ?? [
    Number(take(/\b(\d{4})\b/)),
    MONTHS.indexOf(take(new RegExp(`\\b(${MONTHS.join("|")})[a-z]*`))?.[0] ?? "") + 1,
    Number(take(/\b(\d\d?)(?:st|nd|rd|th)?\b/)),
  ];
  if (!time || /\d/.test(rest)) return undefined;
  const hour = time[3] ? Number(time[0]) % 12 + (time[3] === "pm" ? 12 : 0) : Number(time[0]);
  const fields = [year, month - 1, day, hour, Number(time[1]), Number(time[2] ?? 0)] as const;
  const isInRange = year >= 1970 && year <= 2099 && month >= 1 && month <= 12 && day >= 1 &&
    day <= 31 && hour <= 24 && fields[4] < 60 && fields[5] <= 60;
  if (!isInRange) return undefined;
  const date = zone === undefined
    ? localDate(new Date(...fields))
    : { timestamp: Date.UTC(...fields) / 1000 - zone * 60, timezone: formatTimezone(zone) };
  return date.timestamp < 0 ? undefined : date;
}

type Take = (pattern: RegExp) => string[] | undefined;

function takeNumericDay(take: Take): number[] | undefined {
  const yearFirst = take(/\b(\d{4})[-./](\d\d?)[-./](\d\d?)\b/);
  if (yearFirst) return yearFirst.map(Number);
  const yearLast = take(/\b(\d\d?)([-./])(\d\d?)\2(\d{4})\b/);
  if (!yearLast) return undefined;
  const [first, , second, year] = yearLast.map(Number);
  // 04/07/2005 is American and 07.04.2005 European, unless that reading is impossible.
  const isDayFirst = first > 12 || (yearLast[1] === "." && second <= 12);
  return isDayFirst ? [year, second, first] : [year, first, second];
}

/** Takes the time zone out of the text, as minutes east of UTC. */
function takeZone(take: Take): number | undefined {
  const [sign, hours, minutes = "0"] = take(/([+-])([01]\d|2[0-3])(?::?([0-5]\d))?\b/) ?? [];
  const [name] = take(new RegExp(`\\b(${Object.keys(NAMED_ZONES).join("|")})\\b`)) ?? [];
  if (sign) return (sign === "-" ? -1 : 1) * (Number(hours) * 60 + Number(minutes));
  return name ? NAMED_ZONES[name] * 60 : undefined;
}
