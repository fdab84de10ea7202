/**
 * The runtime's regular expressions backtrack, so `(a+)+$` can take years on one line, and nothing
 * can interrupt them. They are used while their worst case is small. Beyond that the same expression
 * runs on the machine below, which never tries one choice twice at one place, and counts its steps.
 *
 * @module
 */
import { enforceLimit, LIMITS } from "../../base/limits.ts";
import { isGroupStart, REPEAT, requiredText, tokenize } from "./regex_tokens.ts";

/** What is needed of a regular expression. `exec` gives the whole match, then each group. */
export interface Pattern {
  test(text: string): boolean;
  exec(text: string): readonly (string | undefined)[] | null;
  /** The first match that starts at `from` or later. */
  find(text: string, from: number): Match | undefined;
  /** A quick test, also of many lines at once: where it says no, nothing in `text` matches. */
  mayMatch(text: string): boolean;
}

/** Where a match starts, and where it has ended. */
export type Match = [start: number, end: number];

/** Which of the matches at one place `find` gives: POSIX wants the longest, Perl the first. */
type Preference = "longest" | "first";

/** Distances count from the instruction itself, so that a piece of program can be repeated. */
type Instruction =
  | { kind: "match"; atom: RegExp; longestSafe?: number }
  | { kind: "split"; first: number; second: number }
  | { kind: "jump"; by: number }
  | { kind: "mark"; slot: number }
  | { kind: "backreference"; group: number };

/** Remembering a choice together with the groups costs about as much as this many steps. */
const COST_WITH_GROUPS = 50;
/** An expression that costs no more than this at each place is safe on text of any length. */
const STEPS_PER_CHARACTER = 256;

/** `regex` with a bound on its cost. Past that it fails with `limit_exceeded`. */
export function boundedPattern(regex: RegExp, preference: Preference = "longest"): Pattern {
  const tokens = tokenize(regex.source);
  const longestSafe = longestSafeText(tokens);
  const needsLongest = preference === "longest" && tokens.includes("|");
  let program: Instruction[] | undefined;
  let required: RegExp | undefined;
  let global: RegExp | undefined;
  const mayMatch = (text: string) =>
    (required ??= new RegExp(requiredText(tokens), regex.flags)).test(text);
  const runMachine = (text: string, from: number, longest: boolean) =>
    run(program ??= compile(tokens, regex.flags), text, from, regex.ignoreCase, longest);

  function exec(text: string): readonly (string | undefined)[] | null {
    if (text.length <= longestSafe) return regex.exec(text);
    const marks = mayMatch(text) && runMachine(text, 0, false);
    if (!marks) return null;
    return Array.from({ length: marks.length / 2 }, (_, i) => captured(text, marks, i));
  }

  function find(text: string, from: number): Match | undefined {
    if (text.length <= longestSafe) {
      (global ??= new RegExp(regex, `${regex.flags}g`)).lastIndex = from;
      const match = global.exec(text);
      if (!match || !needsLongest) return match ? [match.index, global.lastIndex] : undefined;
      from = match.index;
    }
    const marks = runMachine(text, from, needsLongest);
    return marks && [marks[0], marks[1]];
  }

  return { exec, test: (text) => exec(text) !== null, find, mayMatch };
}

/** Each repeat multiplies the worst case by the text's length, and a repeated group has no bound. */
function longestSafeText(tokens: readonly string[]): number {
  if (tokens.some((token, i) => REPEAT.test(token) && tokens[i - 1] === ")")) return -1;
  const repeats = tokens.filter((token) => REPEAT.test(token)).length;
  const bars = tokens.filter((token) => token === "|").length;
  const ways = tokens.some(isGroupStart) ? 2 ** bars : bars + 1;
  if (repeats === 0 && ways * tokens.length <= STEPS_PER_CHARACTER) return Infinity;
  return (LIMITS.patternSteps / (ways * tokens.length)) ** (1 / (repeats + 1)) - 1;
}

function compile(tokens: readonly string[], flags: string): Instruction[] {
  let at = 0;
  let groups = 0;

  function group(): Instruction[] {
    const slot = 2 * groups++;
    return [{ kind: "mark", slot }, ...alternatives(), { kind: "mark", slot: slot + 1 }];
  }

  function alternatives(): Instruction[] {
    let body = sequence();
    while (tokens[at++] === "|") {
      const other = sequence();
      body = [split(body.length + 2), ...body, { kind: "jump", by: other.length + 1 }, ...other];
    }
    return body;
  }

  /** A lookahead or lookbehind is left to the runtime, on texts that are short enough for it. */
  function lookaround(): Instruction[] {
    const start = at - 1;
    alternatives();
    const own = tokens.slice(start, at);
    const atom = new RegExp(own.join(""), `${flags}y`);
    return [{ kind: "match", atom, longestSafe: longestSafeText(own) }];
  }

  function sequence(): Instruction[] {
    const body: Instruction[] = [];
    while (at < tokens.length && tokens[at] !== "|" && tokens[at] !== ")") {
      let piece = atom(tokens[at++]);
      if (REPEAT.test(tokens[at] ?? "")) piece = repeated(piece, tokens[at++]);
      for (const instruction of piece) enforceSize(body.push(instruction));
    }
    return body;
  }

  function atom(token: string): Instruction[] {
    if (token === "(") return group();
    if (isGroupStart(token)) return token === "(?:" ? alternatives() : lookaround();
    if (/^\\[1-9]/.test(token)) return [{ kind: "backreference", group: Number(token.slice(1)) }];
    return [{ kind: "match", atom: new RegExp(token, `${flags}y`) }];
  }

  return group();
}

function repeated(piece: Instruction[], operator: string): Instruction[] {
  const counts = { "*": "0,", "+": "1,", "?": "0,1" }[operator[0]] ??
    operator.replace(/[{}?]/g, "");
  const [least, most = least] = counts.split(",").map((count) => count ? Number(count) : Infinity);
  enforceSize((most === Infinity ? least : most) * piece.length);
  const body = Array.from({ length: least }, () => piece).flat();
  const { length } = piece;
  const isLazy = operator.length > 1 && operator.endsWith("?");
  const choose = (more: number, done: number): Instruction => ({
    kind: "split",
    first: isLazy ? done : more,
    second: isLazy ? more : done,
  });
  if (most === Infinity) return [...body, choose(1, length + 2), ...piece, choose(-length, 1)];
  for (let left = most - least; left > 0; left--) {
    body.push(choose(1, left * (length + 1)), ...piece);
  }
  return body;
}

/** A choice that tries the next instruction first, and then the one `skip` ahead. */
function split(skip: number): Instruction {
  return { kind: "split", first: 1, second: skip };
}

function enforceSize(instructions: number): void {
  enforceLimit("the size of a pattern", instructions, LIMITS.patternSize);
}

/** Where the match and each of its groups start and end. */
function run(
  program: readonly Instruction[],
  text: string,
  from: number,
  ignoreCase: boolean,
  longest: boolean,
): number[] | undefined {
  let steps = 0;
  const spend = (cost: number) =>
    enforceLimit("the cost of matching a pattern", steps += cost, LIMITS.patternSteps);
  const fold = (part: string) => ignoreCase ? part.toLowerCase() : part;
  const width = Math.ceil((text.length + 1) / 8);
  const tried: Uint8Array[] = [];
  // With a back-reference, what the groups hold decides too.
  const triedWithGroups = program.some(({ kind }) => kind === "backreference") && new Set<string>();

  function isFirstTry({ next, at, marks }: Thread): boolean {
    if (triedWithGroups) {
      spend(COST_WITH_GROUPS + marks.length);
      const key = [next, at, ...marks.slice(2)].join();
      return !triedWithGroups.has(key) && Boolean(triedWithGroups.add(key));
    }
    if (!tried[next]) spend(width);
    const bits = tried[next] ??= new Uint8Array(width);
    const before = bits[at >> 3];
    return (bits[at >> 3] |= 1 << at % 8) !== before;
  }

  /** Takes one step, and says whether the thread lives on. */
  function advance(thread: Thread, waiting: Thread[]): boolean {
    const instruction = program[thread.next];
    let distance = 1;
    if (instruction.kind === "match") {
      if (text.length > (instruction.longestSafe ?? Infinity)) spend(Infinity);
      instruction.atom.lastIndex = thread.at;
      if (!instruction.atom.test(text)) return false;
      thread.at = instruction.atom.lastIndex;
    } else if (instruction.kind === "split") {
      if (!isFirstTry(thread)) return false;
      spend(4);
      waiting.push({ ...thread, next: thread.next + instruction.second });
      distance = instruction.first;
    } else if (instruction.kind === "jump") distance = instruction.by;
    else if (instruction.kind === "mark") {
      spend(4 + thread.marks.length);
      (thread.marks = thread.marks.slice())[instruction.slot] = thread.at;
    } else {
      const wanted = captured(text, thread.marks, instruction.group) ?? "";
      spend(wanted.length);
      if (fold(text.slice(thread.at, thread.at += wanted.length)) !== fold(wanted)) return false;
    }
    thread.next += distance;
    return true;
  }

  for (let at = from; at <= text.length; at += text.codePointAt(at)! > 0xffff ? 2 : 1) {
    const waiting: Thread[] = [{ next: 0, at, marks: [] }];
    let best: number[] | undefined;
    for (let thread: Thread | undefined; (thread = waiting.pop());) {
      while (thread.next < program.length && advance(thread, waiting)) spend(1);
      if (thread.next < program.length) continue;
      if (!longest) return thread.marks;
      if (!best || thread.at > best[1]) best = thread.marks;
    }
    if (best) return best;
  }
}

/** One way through the program: its next instruction, its place, and where groups start and end. */
interface Thread {
  next: number;
  at: number;
  marks: number[];
}

function captured(text: string, marks: readonly number[], group: number): string | undefined {
  const end: number | undefined = marks[2 * group + 1];
  return end === undefined ? undefined : text.slice(marks[2 * group], end);
}
