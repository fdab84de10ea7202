import { MONTHS, parseDate } from "./parse.ts";

const WEEKDAYS = "sunday monday tuesday wednesday thursday friday saturday".split(" ");
const NUMBERS = "zero one two three four five six seven eight nine ten".split(" ");
const SECONDS_IN: Record<string, number> = {
  second: 1,
  minute: 60,
  hour: 3600,
  day: 86400,
  week: 7 * 86400,
};
const HOURS: Record<string, number> = { midnight: 0, noon: 12, tea: 17 };
const TOKEN = /\d{4}([-./])\d\d?\1\d\d?|\d\d?([-./])\d\d?\2\d{4}|\d\d?:\d\d(:\d\d)?|\d+|[a-z]+/g;

/**
 * Reads an exact date, or one such as `2 days ago`, `2.weeks`, `yesterday noon`, `last friday`,
 * `Jan 5` or `2020-01-31`, as seconds since 1970. What is not given is as it is `now`, the time of
 * day too. Git passes over words that it does not know; here they give `undefined`.
 */
export function parseApproximateDate(text: string, now: Date = new Date()): number | undefined {
  const exact = parseDate(text);
  if (exact) return exact.timestamp;
  const reader = new DateReader(now);
  const tokens = text.toLowerCase().replace(/(?<=\d)(st|nd|rd|th)\b/g, "").match(TOKEN);
  return tokens?.every((token) => reader.take(token)) ? reader.finish() : undefined;
}

class DateReader {
  readonly #now: Date;
  #date: Date;
  /** A number whose meaning the next word decides. */
  #count: number | undefined;
  #calendar: { year?: number; month?: number; day?: number } = {};

  constructor(now: Date) {
    this.#now = now;
    this.#date = new Date(now);
  }

  take(token: string): boolean {
    if (/^\d+$/.test(token)) return this.#takeNumber(Number(token));
    if (token.includes(":")) {
      const [hours, minutes, seconds = 0] = token.split(":").map(Number);
      this.#date.setHours(hours, minutes, seconds);
      return hours <= 24 && minutes < 60 && seconds <= 60;
    }
    if (/^\d/.test(token)) {
      const day = parseDate(`${token} 12:00 +0000`);
      const date = new Date((day?.timestamp ?? NaN) * 1000);
      this.#calendar = {
        year: date.getUTCFullYear(),
        month: date.getUTCMonth(),
        day: date.getUTCDate(),
      };
      return day !== undefined;
    }
    return this.#takeUnit(token.replace(/s$/, "")) || this.#takeWord(token);
  }

  finish(): number | undefined {
    if (!this.#takeNumber(undefined)) return undefined;
    this.#applyCalendar();
    const seconds = Math.floor(this.#date.getTime() / 1000);
    return Number.isNaN(seconds) ? undefined : seconds;
  }

  /** A number that no unit followed is a day of the month or a year. */
  #takeNumber(next: number | undefined): boolean {
    const number = this.#count;
    this.#count = next;
    if (number === undefined) return true;
    if (number >= 1 && number <= 31 && !this.#calendar.day) this.#calendar.day = number;
    else if (number >= 1970 && number < 2100) this.#calendar.year = number;
    else return false;
    return true;
  }

  #takeUnit(unit: string): boolean {
    const count = this.#count;
    const weekday = findByStart(WEEKDAYS, unit);
    const isUnit = Object.hasOwn(SECONDS_IN, unit) || unit === "month" || unit === "year";
    if (count === undefined || !(isUnit || weekday >= 0)) return weekday >= 0;
    this.#count = undefined;
    this.#applyCalendar();
    const date = this.#date;
    if (unit === "month") date.setMonth(date.getMonth() - count);
    else if (unit === "year") date.setFullYear(date.getFullYear() - count);
    else if (isUnit) this.#goBack(count * SECONDS_IN[unit]);
    else {
      const daysToLast = (date.getDay() - weekday + 7) % 7 || 7;
      this.#goBack((daysToLast + 7 * (count - 1)) * SECONDS_IN.day);
    }
    return true;
  }

  #takeWord(word: string): boolean {
    const month = word.length >= 3 ? MONTHS.indexOf(word.slice(0, 3)) : -1;
    if (month >= 0) this.#calendar.month = month;
    else if (NUMBERS.includes(word)) return this.#takeNumber(NUMBERS.indexOf(word));
    else if (word === "last" || word === "a" || word === "an") return this.#takeNumber(1);
    else if (word === "yesterday") this.#goBack(SECONDS_IN.day);
    else if (word === "never") this.#date = new Date(0);
    else if (word === "am" || word === "pm") this.#takeHalfOfDay(word === "pm" ? 12 : 0);
    else if (Object.hasOwn(HOURS, word)) {
      if (this.#date.getHours() < HOURS[word]) this.#goBack(SECONDS_IN.day);
      this.#date.setHours(HOURS[word], 0, 0);
    } else return ["ago", "now", "today", "at", "and"].includes(word);
    return true;
  }

  #takeHalfOfDay(firstHour: number): void {
    if (this.#count !== undefined) this.#date.setHours(this.#count, 0, 0);
    this.#count = undefined;
    this.#date.setHours(this.#date.getHours() % 12 + firstHour);
  }

  #goBack(seconds: number): void {
    this.#applyCalendar();
    this.#date = new Date(this.#date.getTime() - seconds * 1000);
  }

  /** A month without a year is the last such month. */
  #applyCalendar(): void {
    const date = this.#date;
    const { year, month = date.getMonth(), day = date.getDate() } = this.#calendar;
    const isAhead = this.#calendar.month !== undefined && month > this.#now.getMonth();
    date.setFullYear(year ?? date.getFullYear() - Number(isAhead), month, day);
    this.#calendar = {};
  }
}

function findByStart(words: readonly string[], start: string): number {
  return start.length >= 3 ? words.findIndex((word) => word.startsWith(start)) : -1;
}
