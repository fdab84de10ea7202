import { decodeText } from "../../src/base/text.ts";

let installed;

/** Whether the installed git is from before `release`, such as "2.45", which changed a behaviour. */
export function gitIsBefore(release) {
  installed ??= decodeText(new Deno.Command("git", { args: ["version"] }).outputSync().stdout);
  const [have, wanted] = [installed, release].map((text) => text.match(/\d+/g).map(Number));
  return (have[0] - wanted[0] || have[1] - wanted[1]) < 0;
}
