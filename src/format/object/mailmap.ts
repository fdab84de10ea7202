/**
 * A mailmap gives people their proper names and addresses. Each line is one of
 *
 *     Proper Name <address in commits>
 *     [Proper Name] <proper address> [Name In Commits] <address in commits>
 *
 * and what is in commits is matched in either letter case.
 *
 * @module
 */
import { lowerAscii } from "../pattern/glob.ts";
import type { Identity } from "./identity.ts";

const LINE = /^(?!#)([^<]*)<([^>]+)>(?:([^<]*)<([^>]*)>)?/;

export class Mailmap {
  readonly #proper = new Map<string, { name?: string; email?: string }>();

  /** Later lines override earlier ones. */
  constructor(text: string) {
    for (const line of text.split("\n")) {
      const [, name, first, oldName = "", second] = LINE.exec(line) ?? [];
      if (first === undefined) continue;
      const key = keyOf(oldName.trim(), second ?? first);
      const proper = oldName.trim() ? {} : this.#proper.get(key) ?? {};
      if (name.trim()) proper.name = name.trim();
      if (second !== undefined) proper.email = first;
      this.#proper.set(key, proper);
    }
  }

  /** The person's proper name and address, or `person` itself when no line applies. */
  apply(person: Identity): Identity {
    if (this.#proper.size === 0) return person;
    const proper = this.#proper.get(keyOf(person.name, person.email)) ??
      this.#proper.get(keyOf("", person.email));
    return proper ? { ...person, ...proper } : person;
  }
}

function keyOf(name: string, email: string): string {
  return lowerAscii(`${name}<${email}`);
}
