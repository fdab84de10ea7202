/** Dates as `--date=<style>` shows them. */
import { GitsnapError, unsupported } from "../../base/error.ts";
import { counted } from "../../base/plural.ts";
import { localDate, timezoneMinutes } from "./parse.ts";
import type { GitDate } from "../object/identity.ts";

const DAYS = "Sunday Monday Tuesday Wednesday Thursday Friday Saturday".split(" ");
const MONTHS =
  "January February March April May June July August September October November December"
    .split(" ");

/** What a calendar and a clock showed. Months and weekdays count from 0, as in `Date`. */
type Clock = Record<"year" | "month" | "day" | "weekday" | "hour" | "minute" | "second", number>;

type Field = (clock: Clock, date: GitDate) => string | number;

const DAY_SECONDS = 24 * 60 * 60;
/** How far from 1970 a `Date` can be. */
const MOST_SECONDS = 1e8 * DAY_SECONDS;

const pad = (value: number, filler = "0") => value >= 0 && value < 10 ? filler + value : `${value}`;

/** The conversions of `strftime`, in the C locale. */
const FIELDS: Readonly<Record<string, Field | string>> = {
  a: (clock) => DAYS[clock.weekday].slice(0, 3),
  A: (clock) => DAYS[clock.weekday],
  b: (clock) => MONTHS[clock.month].slice(0, 3),
  B: (clock) => MONTHS[clock.month],
  d: (clock) => pad(clock.day),
  e: (clock) => pad(clock.day, " "),
  H: (clock) => pad(clock.hour),
  I: (clock) => pad(clock.hour % 12 || 12),
  j: ({ year, month, day }) =>
    `${(Date.UTC(year, month, day) - Date.UTC(year, 0, 0)) / 864e5}`.padStart(3, "0"),
  k: (clock) => pad(clock.hour, " "),
  l: (clock) => pad(clock.hour % 12 || 12, " "),
  m: (clock) => pad(clock.month + 1),
  M: (clock) => pad(clock.minute),
  n: () => "\n",
  p: (clock) => clock.hour < 12 ? "AM" : "PM",
  s: (_, { timestamp }) => timestamp,
  S: (clock) => pad(clock.second),
  t: () => "\t",
  u: (clock) => clock.weekday || 7,
  w: (clock) => clock.weekday,
  y: (clock) => pad(clock.year % 100),
  Y: (clock) => clock.year,
  z: (_, { timezone }) => {
    if (timezone.length === 5 && timezone !== "-0000") return timezone;
    return (Number(timezone) < 0 ? "-" : "+") + `${Math.abs(+timezone)}`.padStart(4, "0");
  },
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
  const clockAt = makeClock();
  return (date) => {
    let seconds = date.timestamp + timezoneMinutes(date.timezone) * 60;
    if (!(Math.abs(seconds) <= MOST_SECONDS)) {
      [seconds, date] = [0, { timestamp: 0, timezone: "+0000" }];
    }
    const clock = clockAt(seconds);
    let text = "";
    for (const field of fields) text += field(clock, date);
    return text;
  };
}

/** A `Date` is slow to make and to read, so a run of moments on one day shares one. */
function makeClock(): (seconds: number) => Clock {
  let midnight = NaN;
  let [year, month, day, weekday] = [0, 0, 0, 0];
  return (seconds) => {
    if (!(seconds >= midnight && seconds < midnight + DAY_SECONDS)) {
      midnight = Math.floor(seconds / DAY_SECONDS) * DAY_SECONDS;
      const date = new Date(midnight * 1000);
      [year, month] = [date.getUTCFullYear(), date.getUTCMonth()];
      [day, weekday] = [date.getUTCDate(), date.getUTCDay()];
    }
    const time = (seconds - midnight) | 0;
    const hour = Math.floor(time / 3600);
    return {
      year,
      month,
      day,
      weekday,
      hour,
      minute: Math.floor(time / 60) % 60,
      second: time % 60,
    };
  };
}

function compileLayout(layout: string): Field[] {
  return layout.split(/(%[-:]?.)/s).filter(Boolean).flatMap((part): Field | Field[] => {
    if (!/^%./s.test(part)) return () => part;
    const field = FIELDS[part.at(-1)!];
    if (!field) throw unsupported(`'${part}' in a date format`);
    if (typeof field === "string") return compileLayout(field);
    if (part.length === 2) return field;
    if (part === "%-d") return (clock) => clock.day;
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
