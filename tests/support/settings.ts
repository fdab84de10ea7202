import { assertEquals } from "@std/assert";

/** The words of each line. A `_` stands for a space inside a word. */
export function commandLines(text) {
  return text.trim().split("\n").map((line) =>
    line.trim().split(/ +/).map((word) => word.replaceAll("_", " "))
  );
}

/**
 * Runs each line with git and then with gitsnap, with the script `undo` after each run. The exit
 * code and the output of the script `look` must be the same. It is cheaper than `sameEffect`.
 */
export async function sameOutcomes(repo, { look, undo }, text) {
  for (const words of commandLines(text)) {
    const code = Number(words.find((word) => word.startsWith("#exit="))?.slice(6) ?? 0);
    const args = words.filter((word) => !word.startsWith("#exit="));
    const outcomes = [];
    for (const run of ["tryGit", "tryGitsnap"]) {
      const result = await repo[run](...args);
      assertEquals(result.code, code, `${run}: ${args.join(" ")}\n${result.stderr}`);
      outcomes.push(await repo.sh(`${look}\n{ ${undo}\n} >/dev/null`));
    }
    assertEquals(outcomes[1], outcomes[0], args.join(" "));
  }
}
