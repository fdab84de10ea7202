/**
 * Parses a command's arguments as git does. `parseArgs` from the standard library cannot: it has no
 * way to keep `-m -x`, `-am text` and `-U3` as typed, or to tell where `--` stood.
 *
 * @module
 */
import { GitsnapError } from "../base/error.ts";
import { closestWords, didYouMean } from "./suggestions.ts";

/** One flag. Its key is the long name, or a single letter for a flag that has none. */
export interface Flag {
  help: string;
  short?: string;
  /** Other long names. */
  aliases?: readonly string[];
  /** What the value is called in help. A flag without this is a switch. */
  value?: string;
  /** Makes the value optional, and is used without one. A value must then be attached. */
  implied?: string;
  /** The value when the flag is the last word, and so has no next one to take. */
  lastImplies?: string;
  /** The values that are allowed. */
  choices?: readonly string[];
  /** The value is a whole number, 0 or more. */
  number?: true;
  /** A bare `-5` gives this flag the value 5. */
  digits?: true;
  /** Every value is kept, instead of the last. */
  repeat?: true;
  /** A switch that counts how often it is given, as in `-vv`. */
  count?: true;
}

export type Flags = Readonly<Record<string, Flag>>;

type Single<F extends Flag> = F extends { choices: readonly (infer Choice)[] } ? Choice
  : F extends { number: true } | { count: true } ? number
  : F extends { value: string } ? string
  : boolean;

/** A flag that was not given is `undefined`. `--no-x` makes a switch `false` and clears a value. */
export type FlagValues<F extends Flags> = {
  [Name in keyof F]?: F[Name] extends { repeat: true } ? Single<F[Name]>[] : Single<F[Name]>;
};

export interface Parsed<F extends Flags> {
  flags: FlagValues<F>;
  /** The flags' names in the order given, for those where the last one wins. */
  order: (keyof F & string)[];
  /** For each of `order`, how many of `args` came before it. */
  argsBefore: number[];
  /** Everything that is not a flag, from both sides of `--`. */
  args: string[];
  /** How many of `args` came before `--`, if there was one. */
  dashDash: number | undefined;
}

export function usageError(message: string, hint?: string): GitsnapError {
  return new GitsnapError("usage", message, { hint });
}

/** Each way to type a flag, as in `["-m", "--message"]`. */
export function flagSpellings(name: string, flag: Flag): string[] {
  return [...flag.short ?? "", name, ...flag.aliases ?? []]
    .map((word) => word.length === 1 ? `-${word}` : `--${word}`);
}

/** With `stopAtArgument`, all from the first argument on is left unparsed. */
export function parseFlags<F extends Flags>(
  declared: F,
  words: readonly string[],
  stopAtArgument = false,
): Parsed<F> {
  const values: Record<string, unknown> = {};
  const order: string[] = [];
  const argsBefore: number[] = [];
  const args: string[] = [];
  let dashDash: number | undefined;
  let next = 0;

  const find = (matches: (flag: Flag, name: string) => boolean) =>
    Object.keys(declared).find((name) => matches(declared[name], name));
  const findLong = (long: string) =>
    find((flag, name) => (name === long && name.length > 1) || !!flag.aliases?.includes(long));

  function set(name: string, typed: string, attached: string | undefined): void {
    const flag = declared[name];
    order.push(name);
    argsBefore.push(args.length);
    if (!flag.value) {
      if (attached !== undefined) throw usageError(`option '${typed}' takes no value`);
      values[name] = flag.count ? Number(values[name] ?? 0) + 1 : true;
      return;
    }
    const text: string | undefined = attached ?? flag.implied ?? words[next++] ?? flag.lastImplies;
    if (text === undefined) throw usageError(`option '${typed}' needs a value`);
    const value = checkValue(flag, typed, text);
    values[name] = flag.repeat ? [...values[name] as unknown[] ?? [], value] : value;
  }

  function parseLong(word: string): void {
    const [, long, attached] = /^--([^=]*)(?:=(.*))?$/s.exec(word)!;
    const name = findLong(long);
    if (name) return set(name, `--${long}`, attached);
    const negated = findLong(long.startsWith("no-") ? long.slice(3) : `no-${long}`);
    if (!negated) throw unknownLongFlag(declared, long);
    if (attached !== undefined) throw usageError(`option '--${long}' takes no value`);
    order.push(negated);
    argsBefore.push(args.length);
    values[negated] = declared[negated].value || declared[negated].count ? undefined : false;
  }

  function parseShort(word: string): void {
    for (let at = 1; at < word.length; at++) {
      const letter = word[at];
      const name = find((flag, name) => (flag.short ?? name) === letter);
      const counted = /^\d+$/.test(word.slice(at)) && find((flag) => !!flag.digits);
      if (!name && counted) return set(counted, word, word.slice(at));
      if (!name) throw usageError(`unknown or unsupported option '-${letter}'`);
      if (declared[name].value) return set(name, `-${letter}`, word.slice(at + 1) || undefined);
      set(name, `-${letter}`, undefined);
    }
  }

  while (next < words.length) {
    const word = words[next++];
    if (dashDash !== undefined || (stopAtArgument && args.length > 0)) args.push(word);
    else if (word === "--") dashDash = args.length;
    else if (word.startsWith("--")) parseLong(word);
    else if (word.startsWith("-") && word !== "-") parseShort(word);
    else args.push(word);
  }
  return { flags: values as FlagValues<F>, order, argsBefore, args, dashDash };
}

function unknownLongFlag(declared: Flags, long: string): GitsnapError {
  const known = Object.entries(declared).flatMap(([name, flag]) => [name, ...flag.aliases ?? []]);
  const meant = closestWords(long, known.filter((name) => name.length > 1));
  const hint = didYouMean(meant.map((name) => `--${name}`));
  return usageError(`unknown or unsupported option '--${long}'`, hint);
}

function checkValue(flag: Flag, typed: string, text: string): string | number {
  if (flag.choices && !flag.choices.includes(text)) {
    throw usageError(`option '${typed}' takes one of ${flag.choices.join(", ")}, not '${text}'`);
  }
  if (flag.number && !/^\d+$/.test(text)) {
    throw usageError(`option '${typed}' takes a whole number, not '${text}'`);
  }
  return flag.number ? Number(text) : text;
}
