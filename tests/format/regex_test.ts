import { assert, assertEquals } from "@std/assert";
import * as fc from "fast-check";
import { boundedPattern } from "../../src/format/pattern/regex_machine.ts";

const letter = fc.constantFrom("a", "b", "A", ".", "[^a\\]]", "\\w", "😀", "\\x2e", "[\\p{L}]");
const edge = fc.constantFrom("^", "$", "\\b", "\\b(?=\\w)", "\\b(?<=\\w)");
const repeat = fc.constantFrom("", "", "*", "+", "?", "{2}", "{1,2}", "{2,}");
const joined = (...parts) => fc.tuple(...parts).map((texts) => texts.join(""));

/** Engines differ on repeats of nothing, so each sequence takes at least one character. */
function choices(depth) {
  const group = depth > 0 ? [choices(depth - 1).map((inner) => `(${inner})`)] : [];
  const piece = fc.oneof(edge, joined(fc.oneof(letter, letter, ...group), repeat));
  const sequence = joined(fc.option(piece, { nil: "" }), letter, fc.option(piece, { nil: "" }));
  return fc.array(sequence, { minLength: 1, maxLength: 2 }).map((all) => all.join("|"));
}

Deno.test("the bounded machine finds what the runtime's expressions find", () => {
  let matches = 0;
  const text = fc.array(fc.constantFrom(..."aaabA .😀\n")).map((all) => all.join(""));
  const cases = fc.tuple(
    choices(2),
    fc.constantFrom("", "\\1"),
    fc.constantFrom("su", "isu"),
    text,
  );
  const property = fc.property(cases, ([source, again, flags, text]) => {
    // A repeated group is never left to the runtime.
    const regex = new RegExp(`(${source})+${again}`, flags);
    const expected = regex.exec(text)?.slice(0, 2);
    assertEquals(boundedPattern(regex).exec(text)?.slice(0, 2), expected);
    if (expected) matches++;
  });
  fc.assert(property, { numRuns: 2000, seed: 1 });
  assert(matches > 100, `${matches}`);
});
