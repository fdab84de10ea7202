/** Dates as `--date=<style>` shows them. */
import { GitsnapError, unsupported } from "../base/error.ts";
import { counted } from "../base/plural.ts";
import { localDate, timezoneMinutes } from "./date.ts";
import type { GitDate } from "./identity.ts";

const DAYS = "Sunday Monday Tuesday Wednesday Thursday Friday Saturday".split(" ");
const MONTHS =
  "January February March April May June July August September October November December"
    .split(" ");

/** `clock` is shifted by the zone, so that its UTC fields are what a clock there showed. */
type Field = (clock: Date, date: GitDate) => string | number;

const pad = (value: number, filler = "0", width = 2) => `${value}`.padStart(width, filler);

/** The conversions of `strftime`, in the C locale. */
const FIELDS: Readonly<Record<string, Field | string>> = {
  a: (clock) => DAYS[clock.getUTCDay()].slice(0, 3),
  A: (clock) => DAYS[clock.getUTCDay()],
  b: (clock) => MONTHS[clock.getUTCMonth()].slice(0, 3),
  B: (clock) => MONTHS[clock.getUTCMonth()],
  d: (clock) => pad(clock.getUTCDate()),
  e: (clock) => pad(clock.getUTCDate(), " "),
  H: (clock) => pad(clock.getUTCHours()),
  I: (clock) => pad(clock.getUTCHours() % 12 || 12),
  j: (clock) => pad(Math.floor((+clock - Date.UTC(clock.getUTCFullYear(), 0, 0)) / 864e5), "0", 3),
  k: (clock) => pad(clock.getUTCHours(), " "),
  l: (clock) => pad(clock.getUTCHours() % 12 || 12, " "),
  m: (clock) => pad(clock.getUTCMonth() + 1),
  M: (clock) => pad(clock.getUTCMinutes()),
  n: () => "\n",
  p: (clock) => clock.getUTCHours() < 12 ? "AM" : "PM",
  s: (_, { timestamp }) => timestamp,
  S: (clock) => pad(clock.getUTCSeconds()),
  t: () => "\t",
  u: (clock) => clock.getUTCDay() || 7,
  w: (clock) => clock.getUTCDay(),
  y: (clock) => pad(clock.getUTCFullYear() % 100),
  Y: (clock) => clock.getUTCFullYear(),
  z: (_, { timezone }) => (Number(timezone) < 0 ? "-" : "+") + pad(Math.abs(+timezone), "0", 4),
  Z: () => "",
  "%": () => "%",
  c: "%a %b %e %T %Y",
  D: "%m/%d/%y",
  F: "%Y-%m-%d",
  h: "%b",
  r: "%I:%M:%S %p",
  R: "%H:%M",
  T: "%H:%M:%S",
  x: "%D",
  X: "%T",
};

const LAYOUTS: Readonly<Record<string, string>> = {
  default: "%a %b %-d %T %Y %z",
  iso: "%F %T %z",
  iso8601: "%F %T %z",
  "iso-strict": "%FT%T%:z",
  "iso8601-strict": "%FT%T%:z",
  rfc: "%a, %-d %b %Y %T %z",
  rfc2822: "%a, %-d %b %Y %T %z",
  short: "%F",
  raw: "%s %z",
  unix: "%s",
};

export type DateFormatter = (date: GitDate) => string;

export function dateFormatter(style: string, now: GitDate = localDate()): DateFormatter {
  const [, name, local, custom] = /^(.*?)(-local)?(?::(.*))?$/s.exec(
    style === "local" ? "default-local" : style,
  )!;
  if (name === "relative") return ({ timestamp }) => relativeDate(now.timestamp - timestamp);
  if (name === "human") return (date) => humanDate(local ? toLocal(date) : date, now);
  const layout = name === "format"
    ? custom
    : Object.hasOwn(LAYOUTS, name)
    ? LAYOUTS[name]
    : undefined;
  if (layout === undefined) {
    throw new GitsnapError("invalid_argument", `unknown date format '${style}'`, {
      hint:
        "Use relative, human, iso, iso-strict, rfc, short, raw, unix, default or format:<strftime>.",
    });
  }
  if (!local) return strftime(layout);
  const format = strftime(name === "default" ? layout.replace(" %z", "") : layout);
  return (date) => format(toLocal(date));
}

function toLocal({ timestamp }: GitDate): GitDate {
  return localDate(new Date(timestamp * 1000));
}

function strftime(layout: string): DateFormatter {
  const fields = compileLayout(layout);
  return (date) => {
    let clock = new Date((date.timestamp + timezoneMinutes(date.timezone) * 60) * 1000);
    if (Number.isNaN(+clock)) [clock, date] = [new Date(0), { timestamp: 0, timezone: "+0000" }];
    let text = "";
    for (const field of fields) text += field(clock, date);
    return text;
  };
}

function compileLayout(layout: string): Field[] {
  return layout.split(/(%[-:]?.)/s).filter(Boolean).flatMap((part): Field | Field[] => {
    if (!/^%./s.test(part)) return () => part;
    const field = FIELDS[part.at(-1)!];
    if (!field) throw unsupported(`'${part}' in a date format`);
    if (typeof field === "string") return compileLayout(field);
    if (part.length === 2) return field;
    const [pattern, replacement] = part[1] === "-" ? [/^[0 ]+(?=.)/, ""] : [/\d\d$/, ":$&"];
    return (clock, date) => `${field(clock, date)}`.replace(pattern, replacement);
  });
}

function relativeDate(seconds: number): string {
  const minutes = Math.round(seconds / 60);
  const hours = Math.round(minutes / 60);
  const days = Math.round(hours / 24);
  if (seconds < 0) return "in the future";
  if (seconds < 90) return `${counted(seconds, "second")} ago`;
  if (minutes < 90) return `${counted(minutes, "minute")} ago`;
  if (hours < 36) return `${counted(hours, "hour")} ago`;
  if (days < 14) return `${counted(days, "day")} ago`;
  if (days < 70) return `${counted(Math.round(days / 7), "week")} ago`;
  if (days < 365) return `${counted(Math.round(days / 30), "month")} ago`;
  if (days >= 5 * 365) return `${counted(Math.round(days / 365), "year")} ago`;
  const months = Math.round(days * 12 / 365);
  const years = counted(Math.floor(months / 12), "year");
  return months % 12 === 0 ? `${years} ago` : `${years}, ${counted(months % 12, "month")} ago`;
}

const calendarDay = strftime("%Y %m %d");

/** Leaves out what is the same as `now`, and the details of what is long ago. */
function humanDate(date: GitDate, now: GitDate): string {
  const [[year, month, day], [thisYear, thisMonth, today]] = [date, now]
    .map((moment) => calendarDay(moment).split(" ").map(Number));
  if (year !== thisYear) return strftime("%b %-d %Y")(date);
  if (month !== thisMonth || day > today || day <= today - 5) return strftime("%a %b %-d %R")(date);
  if (day === today) return relativeDate(now.timestamp - date.timestamp);
  return strftime(+date.timezone === +now.timezone ? "%a %R" : "%a %R %z")(date);
}
