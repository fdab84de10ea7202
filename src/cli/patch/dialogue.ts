/** Asks about each change in one file, with git's prompts and keys. */
import { hasCode } from "../../base/error.ts";
import { counted } from "../../base/plural.ts";
import { printable } from "../../base/text.ts";
import { formatHunk } from "../../format/patch/hunk.ts";
import { compileRegex } from "../../format/pattern/posix_regex.ts";
import type { FileDiff } from "../../ops/shared/diff/types.ts";
import { editHunk } from "./edit.ts";
import { type Offer, offersIn, splitHunk } from "./offers.ts";
import type { Screen } from "./screen.ts";

/** The keys that are not always offered: what each does, and what is said where it cannot. */
const KEYS: Record<string, [help: string, refusal: string]> = {
  k: ["go to the previous undecided hunk, roll over at the top", "No other undecided hunk"],
  K: ["go to the previous hunk, roll over at the top", "No other hunk"],
  j: ["go to the next undecided hunk, roll over at the bottom", "No other undecided hunk"],
  J: ["go to the next hunk, roll over at the bottom", "No other hunk"],
  g: ["select a hunk to go to", "No other hunks to goto"],
  "/": ["search for a hunk matching the given regex", "No other hunks to search"],
  s: ["split the current hunk into smaller hunks", "Sorry, cannot split this hunk"],
  e: ["manually edit the current hunk", "Sorry, cannot edit this hunk"],
};

export class Dialogue {
  offers: Offer[];
  readonly #screen: Screen;
  readonly #file: FileDiff;
  readonly #fits: (edited: Offer) => Promise<boolean>;
  /** The offer that is being asked about; absent once all are decided. */
  #at: number | undefined = 0;
  #shown: Offer | undefined;

  constructor(screen: Screen, file: FileDiff, fits: (edited: Offer) => Promise<boolean>) {
    this.offers = offersIn(file);
    this.#screen = screen;
    this.#file = file;
    this.#fits = fits;
  }

  /** Returns whether to go on to the next file. */
  async run(): Promise<boolean> {
    const screen = this.#screen;
    const { verb, where = "" } = screen.wording;
    let quits = false;
    await screen.show(this.#file);
    while (this.#at !== undefined && !quits) {
      const at = this.#at;
      const offer = this.offers[at];
      if (offer !== this.#shown) await screen.show(this.#file, this.#shown = offer);
      const keys = this.#keysAt(at);
      const was = offer.isPicked === undefined ? "" : ` (was: ${offer.isPicked ? "y" : "n"})`;
      const question = `(${at + 1}/${this.offers.length}) ${verb} ${offer.kind}${where}${was}`;
      const answer = await screen.ask(`${question} [${[..."ynqad", ...keys]},p,?]? `, true) ?? "q";
      quits = answer.toLowerCase() === "q";
      if (!quits && answer !== "") await this.#obey(answer, at, keys);
    }
    screen.session.out.line();
    return !quits;
  }

  #keysAt(at: number): string[] {
    const { kind, hunk } = this.offers[at];
    return [
      ...this.#undecided(at, 1) === undefined ? "" : "kj",
      ...this.offers.length > 1 ? "KJg/" : "",
      ...kind === "this hunk" && splitHunk(hunk!).length > 1 ? "s" : "",
      ...hunk && kind !== "deletion" ? "e" : "",
    ].sort((a, b) => Object.keys(KEYS).indexOf(a) - Object.keys(KEYS).indexOf(b));
  }

  /** The nearest other undecided offer in a direction, rolling over at the ends. */
  #undecided(from: number, step: 1 | -1): number | undefined {
    const { length } = this.offers;
    for (let distance = 1; distance < length; distance++) {
      const at = (from + length + step * distance) % length;
      if (this.offers[at].isPicked === undefined) return at;
    }
  }

  async #obey(answer: string, at: number, keys: readonly string[]): Promise<void> {
    const { offers } = this;
    const key = /[YNAD]/.test(answer[0]) ? answer[0].toLowerCase() : answer[0];
    const rest = answer.slice(1).trim();
    if (rest && key !== "g" && key !== "/") {
      return this.#complain(`Only one letter is expected, got '${answer}'`);
    }
    if (key in KEYS && !keys.includes(key)) return this.#complain(KEYS[key][1]);
    switch (key) {
      case "y":
      case "n":
        return this.#decide(at, key === "y");
      case "a":
      case "d":
        for (const offer of offers.slice(at)) offer.isPicked ??= key === "a";
        return void (this.#at = this.#undecided(at, 1));
      case "j":
      case "k":
        return void (this.#at = this.#undecided(at, key === "j" ? 1 : -1));
      case "J":
      case "K":
        return void (this.#at = (at + offers.length + (key === "J" ? 1 : -1)) % offers.length);
      case "g":
        return await this.#goTo(rest);
      case "/":
        return await this.#search(at, rest);
      case "s":
        return this.#split(at);
      case "e":
        return await this.#edit(at);
      case "p":
      case "P":
        return void (this.#shown = undefined);
      case "?":
        return this.#help(keys);
      default:
        return this.#complain(`Unknown command '${answer}' (use '?' for help)`);
    }
  }

  #decide(at: number, isPicked: boolean): void {
    this.offers[at].isPicked = isPicked;
    this.#at = this.#undecided(at, 1);
  }

  async #goTo(typed: string): Promise<void> {
    const { offers } = this;
    for (const [i, { hunk, isPicked }] of typed ? [] : offers.entries()) {
      if (!hunk) continue;
      const { before: [before], after, lines } = hunk;
      const ranges = `-${before.start},${before.count} +${after.start},${after.count} `.padEnd(19);
      const { marker, text } = lines.find(({ marker }) => marker !== " ") ?? lines[0];
      const state = isPicked === undefined ? " " : isPicked ? "+" : "-";
      const line = `${state}${String(i + 1).padStart(2)}:  ${ranges}${marker}${text.trimEnd()}`;
      this.#screen.session.out.line(printable(line).slice(0, 80));
    }
    const answer = typed || await this.#screen.ask("go to which hunk? ");
    if (!answer) return;
    if (!/^\d+$/.test(answer)) this.#complain(`Invalid number: '${answer}'`);
    else if (offers[+answer - 1]) this.#at = +answer - 1;
    else this.#complain(`Sorry, only ${counted(offers.length, "hunk")} available.`);
  }

  async #search(at: number, typed: string): Promise<void> {
    const text = typed || await this.#screen.ask("search for regex? ");
    if (!text) return;
    try {
      const pattern = compileRegex(text, { syntax: "extended" });
      const found = this.offers.map((_, i) => (at + i) % this.offers.length).find((i) => {
        const { hunk } = this.offers[i];
        return hunk && formatHunk(hunk).split("\n").some((line) => pattern.test(line));
      });
      if (found === undefined) this.#complain("No hunk matches the given pattern");
      else this.#at = found;
    } catch (error) {
      if (!hasCode(error, "invalid_argument", "limit_exceeded")) throw error;
      this.#complain(error.message);
    }
  }

  #split(at: number): void {
    const parts = splitHunk(this.offers[at].hunk!).map((hunk): Offer => ({
      kind: "this hunk",
      hunk,
    }));
    this.offers = [...this.offers.slice(0, at), ...parts, ...this.offers.slice(at + 1)];
    this.#screen.say("header", `Split into ${parts.length} hunks.`);
  }

  async #edit(at: number): Promise<void> {
    const { kind, hunk: old } = this.offers[at];
    const hunk = await editHunk(this.#screen, old!, (hunk) => this.#fits({ kind, hunk }));
    if (!hunk) return void (this.#shown = undefined);
    this.offers[at] = { kind, hunk };
    this.#decide(at, true);
  }

  #help(keys: readonly string[]): void {
    const { verb: capitalized, where = "" } = this.#screen.wording;
    const verb = capitalized.toLowerCase();
    const lines = [
      `y - ${verb} this hunk${where}`,
      `n - do not ${verb} this hunk${where}`,
      `q - quit; do not ${verb} this hunk or any of the remaining ones`,
      `a - ${verb} this hunk and all later hunks in the file`,
      `d - do not ${verb} this hunk or any of the later hunks in the file`,
      ...keys.map((key) => `${key} - ${KEYS[key][0]}`),
      "p - print the current hunk",
      "? - print help",
    ];
    for (const line of lines) this.#screen.say("help", line);
  }

  #complain(text: string): void {
    this.#screen.say("error", printable(text));
  }
}
