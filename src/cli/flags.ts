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
  /**
   * Makes the opposite (`--no-x` of `--x`, or `--x` of `--no-x`) a choice of its own with this
   * value, which overrides config and the flag's group. Without this, `--no-x` only cancels an
   * earlier `--x` and leaves a switch `false`, and a flag that is itself named `no-x` has no
   * opposite.
   */
  negated?: string | false;
  /** `--no-x` is refused. */
  negatable?: false;
  /** Flags of one group override each other: only the last one given has a value. */
  group?: string;
  /** The flags that contradict this one. Giving both is refused. */
  excludes?: readonly string[];
  /** The config key that the flag, or its opposite, only overrides. It is passed on as by `-c`. */
  setting?: string;
}

export type Flags = Readonly<Record<string, Flag>>;

type Single<F extends Flag> = F extends { choices: readonly (infer Choice)[] } ? Choice
  : F extends { number: true } | { count: true } ? number
  : F extends { value: string } ? string
  : boolean;

/** A flag that was not given is `undefined`. */
export type FlagValues<F extends Flags> = {
  [Name in keyof F]?: F[Name] extends { repeat: true } ? Single<F[Name]>[]
    : Single<F[Name]> | (F[Name] extends { negated: false } ? false : never);
};

export interface Parsed<F extends Flags> {
  flags: FlagValues<F>;
  /** The flags in force, in the order given: none that was negated or overridden by its group. */
  order: (keyof F & string)[];
  /** For each of `order`, how many of `args` came before it. */
  argsBefore: number[];
  /** Every flag that was typed before the first argument. */
  leading: string[];
  /** Everything that is not a flag, from both sides of `--`. */
  args: string[];
  /** How many of `args` came before `--`, if there was one. */
  dashDash: number | undefined;
}

interface GivenFlag {
  name: string;
  argsBefore: number;
}

export function usageError(message: string, hint?: string): GitsnapError {
  return new GitsnapError("usage", message, { hint });
}

/** Each way to type a flag, as in `["-m", "--message"]`. */
export function flagSpellings(name: string, flag: Flag): string[] {
  return [...flag.short ?? "", name, ...flag.aliases ?? []].map(dashed);
}

function dashed(name: string): string {
  return name.length === 1 ? `-${name}` : `--${name}`;
}

/** Refuses every flag but those `allowed`, for a form of a command that takes only some. */
export function refuseOtherFlags(
  { flags }: { flags: object },
  allowed: readonly string[],
  form: string,
): void {
  const other = Object.keys(flags).find((name) => name !== "json" && !allowed.includes(name));
  if (other) throw usageError(`${form} does not take the option '${dashed(other)}'`);
}

/** Where a command's arguments may look like flags. Each test is given the arguments so far. */
export interface FlagRules {
  /** Whether all further words belong to another program, and so are no flags. */
  endsFlags?: (args: readonly string[]) => boolean;
  /** Whether free text is due, such as `-1`. Only a flag's exact spelling is then that flag. */
  takesText?: (args: readonly string[]) => boolean;
}

export function parseFlags<F extends Flags>(
  declared: F,
  words: readonly string[],
  { endsFlags, takesText }: FlagRules = {},
): Parsed<F> {
  const values: Record<string, unknown> = {};
  let given: GivenFlag[] = [];
  const leading: string[] = [];
  const args: string[] = [];
  let dashDash: number | undefined;
  let isPastOptions = false;
  let next = 0;

  const find = (matches: (flag: Flag, name: string) => boolean) =>
    Object.keys(declared).find((name) => matches(declared[name], name));
  const findLong = (long: string) =>
    find((flag, name) => (name === long && name.length > 1) || !!flag.aliases?.includes(long));

  function isDeclared(word: string): boolean {
    const long = /^--([^=]*)/.exec(word)?.[1];
    if (long !== undefined) return !!(findLong(long) ?? findLong(long.replace(/^no-/, "")));
    return !!find((flag, name) => flagSpellings(name, flag).includes(word));
  }

  function set(name: string, typed: string, attached: string | undefined): void {
    const flag = declared[name];
    given.push({ name, argsBefore: args.length });
    if (args.length === 0) leading.push(name);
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

  function negate(name: string): void {
    const { negated, repeat, value, count } = declared[name];
    given = given.filter((earlier) => earlier.name !== name);
    if (args.length === 0) leading.push(name);
    if (negated === undefined) values[name] = value || count ? undefined : false;
    else {
      given.push({ name, argsBefore: args.length });
      values[name] = repeat ? [negated] : negated;
    }
  }

  function parseLong(word: string): void {
    const [, long, attached] = /^--([^=]*)(?:=(.*))?$/s.exec(word)!;
    const name = findLong(long);
    if (name) return set(name, `--${long}`, attached);
    const opposite = findLong(long.startsWith("no-") ? long.slice(3) : `no-${long}`);
    if (!opposite || !hasOpposite(opposite, declared[opposite])) {
      throw unknownLongFlag(declared, long);
    }
    if (attached !== undefined) throw usageError(`option '--${long}' takes no value`);
    negate(opposite);
  }

  function parseShort(word: string): void {
    for (let at = 1; at < word.length; at++) {
      const letter = word[at];
      const name = find((flag, name) => (flag.short ?? name) === letter);
      const counted = /^\d+$/.test(word.slice(at)) && find((flag) => !!flag.digits);
      if (!name && counted) return set(counted, word, word.slice(at));
      if (!name) throw unknownFlag(`-${letter}`);
      if (declared[name].value) return set(name, `-${letter}`, word.slice(at + 1) || undefined);
      set(name, `-${letter}`, undefined);
    }
  }

  while (next < words.length) {
    const word = words[next++];
    if (dashDash !== undefined || endsFlags?.(args)) args.push(word);
    else if (word === "--") dashDash = args.length;
    else if (isPastOptions) args.push(word);
    else if (word === "--end-of-options") isPastOptions = true;
    else if (takesText?.(args) && !isDeclared(word)) args.push(word);
    else if (word.startsWith("--")) parseLong(word);
    else if (word.startsWith("-") && word !== "-") parseShort(word);
    else args.push(word);
  }
  given = keepLastOfEachGroup(declared, given, values);
  refuseExclusiveFlags(declared, values);
  return {
    flags: values as FlagValues<F>,
    order: given.map(({ name }) => name),
    argsBefore: given.map(({ argsBefore }) => argsBefore),
    leading,
    args,
    dashDash,
  };
}

/** The flags with a `setting` that were given, as `key=value`. */
export function settingsOf(declared: Flags, values: Record<string, unknown>): string[] {
  return Object.entries(values).flatMap(([name, value]) => {
    const key = declared[name]?.setting;
    return key && value !== undefined ? [`${key}=${value}`] : [];
  });
}

export function hasOpposite(name: string, flag: Flag): boolean {
  return flag.negatable ?? (flag.negated !== undefined || !name.startsWith("no-"));
}

export function withoutOpposites<F extends Flags>(flags: F): F {
  const entries = Object.entries(flags).map((
    [name, flag],
  ) => [name, { ...flag, negatable: false }]);
  return Object.fromEntries(entries);
}

/** Removes overridden flags from `values`, and returns `given` without them. */
function keepLastOfEachGroup(
  declared: Flags,
  given: GivenFlag[],
  values: Record<string, unknown>,
): GivenFlag[] {
  const groupOf = (name: string) => declared[name].group;
  const lastOfGroup = new Map(given.map(({ name }) => [groupOf(name), name]));
  for (const name of Object.keys(values)) {
    if (groupOf(name) && (lastOfGroup.get(groupOf(name)) ?? name) !== name) delete values[name];
  }
  return given.filter(({ name }) => name in values);
}

function refuseExclusiveFlags(declared: Flags, values: Record<string, unknown>): void {
  const isOn = (name: string) => (values[name] ?? false) !== false;
  for (const name of Object.keys(values).filter(isOn)) {
    const other = declared[name].excludes?.find((other) => other !== name && isOn(other));
    if (!other) continue;
    throw usageError(`options '${dashed(name)}' and '${dashed(other)}' cannot be used together`);
  }
}

function unknownLongFlag(declared: Flags, long: string): GitsnapError {
  const known = Object.entries(declared).flatMap(([name, flag]) => [name, ...flag.aliases ?? []]);
  const meant = closestWords(long, known.filter((name) => name.length > 1))
    // The opposite of what was typed is close in spelling only.
    .filter((name) => name !== `no-${long}` && long !== `no-${name}`);
  return unknownFlag(`--${long}`, didYouMean(meant.map((name) => `--${name}`)));
}

function unknownFlag(option: string, hint?: string): GitsnapError {
  return new GitsnapError("usage", `unknown option '${option}'`, { hint, data: { option } });
}

function checkValue(flag: Flag, typed: string, text: string): string | number {
  if (flag.choices && !flag.choices.includes(text)) {
    throw usageError(`option '${typed}' takes one of ${flag.choices.join(", ")}, not '${text}'`);
  }
  return flag.number ? wholeNumber(typed, text) : text;
}

export function wholeNumber(typed: string, text: string): number {
  if (/^\d+$/.test(text)) return Number(text);
  throw usageError(`option '${typed}' takes a whole number, not '${text}'`);
}
