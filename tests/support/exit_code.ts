/**
 * A broken fixture makes git and gitsnap fail alike, which a comparison alone would pass. So git
 * must succeed, unless the case has a word such as `#exit=128`.
 */
import { assertEquals } from "@std/assert";

/** Splits a case's words into the command line and the exit code that the case expects. */
export function parseCase(words) {
  const mark = words.find((word) => /^#exit=\d+$/.test(word));
  return { args: words.filter((word) => word !== mark), code: Number(mark?.split("=")[1] ?? 0) };
}

export function assertGitExit({ args, code }, git) {
  const advice = `mend the fixture, or give the case the word '#exit=${git.code}'`;
  assertEquals(git.code, code, `git ${args.join(" ")}: ${advice}\n${git.stderr}`);
}
