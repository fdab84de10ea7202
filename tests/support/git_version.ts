import { decodeText } from "../../src/base/text.ts";

let installed;

/** Whether the installed git is from before `release`, such as "2.45", which changed a behaviour. */
export function gitIsBefore(release) {
  installed ??= decodeText(new Deno.Command("git", { args: ["version"] }).outputSync().stdout);
  if (installed.includes("gitsnap")) {
    throw new Error("put real git first on the PATH: it is the oracle");
  }
  const [have, wanted] = [installed, release].map((text) => text.match(/\d+/g).map(Number));
  return (have[0] - wanted[0] || have[1] - wanted[1]) < 0;
}

/** What git has said in other words since 2.39, each with one form for both. */
const REWORDINGS = [
  ["HEAD\x1b[m\x1b[33m -> ", "HEAD -> "],
  ["tag: \x1b[m\x1b[1;33m", "tag: "],
  [
    "if you want to integrate the remote branch with yours",
    "to merge the remote branch into yours",
  ],
  [/(?<=T\d\d:\d\d:\d\d)Z/g, "+00:00"],
  [/(?<=^ . \[[a-z ]+\]) +/gm, " "],
  [
    '(all conflicts fixed: run "git cherry-pick --continue")',
    '(run "git cherry-pick --continue" to continue)',
  ],
  [/You are currently cherry-picking commit \w+\./g, "Cherry-pick currently in progress."],
  [
    /(?<=\[remote rejected\].*)\((refname conflict|invalid new value provided|reference already exists)\)/g,
    "(failed to update ref)",
  ],
];

/** For both sides of a comparison. Against git 2.39, whose words gitsnap has, it changes nothing. */
export function withoutRewordings(text) {
  if (gitIsBefore("2.40")) return text;
  return REWORDINGS.reduce((text, [newer, older]) => text.replaceAll(newer, older), text);
}
