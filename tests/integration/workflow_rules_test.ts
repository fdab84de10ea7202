/** The comparison of random workflows must be able to fail, so faults are planted in real turns. */
import { assert, assertArrayIncludes, assertEquals } from "@std/assert";
import { objections, RULES } from "../workflows/deviations.ts";
import { EXAMPLES } from "../workflows/deviations/examples.ts";
import { replay } from "../workflows/game.ts";
import { INVARIANTS } from "../workflows/invariants.ts";
import { findLosses } from "../workflows/losses.ts";
import { parseSteps } from "../workflows/notation.ts";
import { describe } from "../workflows/shrink.ts";
import { Table } from "../workflows/table.ts";

const OTHER = "1".repeat(40);

/** Plays a workflow that has a committed file `kept`, and gives its last turn. */
async function lastTurn(table, text) {
  let last;
  const failure = await replay(table, parseSteps(`kept=same; ${text}`), (_, turn, deviation) => {
    last = { turn, deviation };
  });
  if (failure) throw new Error(describe(failure));
  return last;
}

/** The turn, with refs and an untracked file that no command touched, and then `fault` on our side. */
function planted(turn, fault) {
  const [before, git, ours] = [turn.before, turn.git.state, turn.ours.state].map((original) => {
    const state = structuredClone(original);
    for (const name of ["heads/idle", "tags/idle"]) state.refs.set(`refs/${name}`, OTHER);
    state.remote.set("refs/heads/idle", OTHER);
    state.files.set("untracked", "file only here\n");
    return state;
  });
  fault(ours);
  return { ...turn, before, git: { ...turn.git, state: git }, ours: { ...turn.ours, state: ours } };
}

/** Each fault, under the objection that it must raise. */
const FAULTS = [
  ["refs refs/heads/idle", ({ refs }) => refs.delete("refs/heads/idle")],
  ["refs refs/tags/idle", ({ refs }) => refs.set("refs/tags/idle", refs.get("HEAD"))],
  ["refs refs/heads/stray", ({ refs }) => refs.set("refs/heads/stray", refs.get("HEAD"))],
  ["refs refs/heads/main", ({ refs }) => refs.delete("refs/heads/main")],
  ["remote refs/heads/idle", ({ remote }) => remote.delete("refs/heads/idle")],
  ["records config", ({ records }) => records.set("config", "")],
  ["files stray", ({ files }) => files.set("stray", "file new\n")],
  ["files kept", ({ files }) => files.set("kept", "file other\n")],
  ["index 0 kept", ({ index }) => index.delete("0 kept")],
  ["lost untracked", ({ files }) => files.delete("untracked")],
  ["lost untracked", (state) => Object.values(state).forEach((part) => part.clear())],
];

/** Uncommitted content of each kind, at paths that the commands below are about. */
const AT_RISK = `a=1; b=1; c=1; save; switch -c topic; n=new; save; switch main; o=own; save;
  c=stashed; stash push; a=edited; b=staged; add -- b; b=1`;
const LOSSES = [
  ["lost a", ({ files }) => files.set("a", "file 1\n")],
  ["lost b", ({ index }) => index.delete("0 b")],
  ["lost c", ({ records }) => records.delete("stash")],
];

Deno.test("no rule excuses a difference that it does not name, nor lost content", async () => {
  await using table = await Table.lay();
  for (const line of ["merge topic", "switch topic", "stash pop 1", "rebase --continue"]) {
    const { turn } = await lastTurn(table, `${AT_RISK}; ${line}`);
    const sound = planted(turn, () => {});
    const faulty = [...FAULTS, ...LOSSES].map(([name, fault]) => [name, planted(turn, fault)]);
    // The rules' conditions are not asked, so this holds whenever a rule applies.
    for (const [name, rule] of Object.entries(RULES)) {
      assertEquals(objections(rule, sound), [], name);
      for (const [objection, turn] of faulty) {
        assertArrayIncludes(objections(rule, turn), [objection], `${name}: ${line}: ${objection}`);
      }
    }
  }
});

Deno.test("a rule excuses its example, but not with a fault in it", async () => {
  await using table = await Table.lay();
  let excused = 0;
  for (const [name, text] of Object.entries(EXAMPLES)) {
    const { turn, deviation } = await lastTurn(table, text);
    // A newer git has mended some of its slips, and then there is nothing to excuse.
    if (!deviation) continue;
    excused++;
    assertEquals(deviation, name);
    for (const [objection, fault] of FAULTS) {
      assertArrayIncludes(
        objections(RULES[name], planted(turn, fault)),
        [objection],
        `${name}: ${objection}`,
      );
    }
  }
  assert(excused > Object.keys(EXAMPLES).length * 0.75, `only ${excused} examples differ from git`);
});

Deno.test("where git fails, only an ignored file may give way to a tracked one", async () => {
  await using table = await Table.lay();
  const { turn } = await lastTurn(
    table,
    "save; switch -c topic; m=1; o=1; save; switch main; .gitignore=o; m=mine; o=mine; switch topic",
  );
  const overwritten = planted(turn, ({ files, index }) => {
    for (const path of ["m", "o"]) {
      files.set(path, "file same\n");
      index.set(`0 ${path}`, index.get("0 kept"));
    }
  });
  assertEquals(findLosses(overwritten), ["m"]);
  assertEquals(findLosses(planted(turn, ({ files }) => files.delete("o"))), ["o"]);
});

Deno.test("the invariants of snap and publish notice faults", async () => {
  await using table = await Table.lay();
  const start =
    "a=1; save; push origin main; a=2; d/x=1; save; push origin main; a=3; d/x=2; u=mine";
  const says = (from, to) => (turn) => turn.ours.output = turn.ours.output.replace(from, to);
  const movesTo = (back) => ({ before, ours, objects }) =>
    ours.state.remote.set(
      "refs/heads/main",
      [...objects.reach(before.remote.get("refs/heads/main"))][back],
    );
  const shared = [
    ["no other ref", ({ ours }) => ours.state.remote.delete("refs/heads/idle")],
    ["keeps its history", movesTo(1)],
    ["`commit` is on the branch", movesTo(0)],
    ["`changed` says", says(/true/, "false")],
    ["the lists name", says(/"a"/, '"b"')],
    ["a failure or a dry run", ({ ours }) => ours.code = 1],
  ];
  for (
    const [line, faults] of [
      ["snap --json -- a", [
        ["no uncommitted content", ({ ours }) => ours.state.files.delete("u")],
        ["no other local ref", ({ ours }) => ours.state.refs.delete("refs/tags/idle")],
        ["holds what git stages", ({ git }) => git.state.index.delete("0 kept")],
        ["nobody else touched", movesTo(0)],
        [
          "has dropped stays out",
          ({ before, ours }) =>
            before.refs.set("refs/remotes/origin/main", ours.state.remote.get("refs/heads/main")),
        ],
      ]],
      ["publish --json --branch=main . origin", [
        ["the clone is left alone", ({ ours }) => ours.state.files.delete("u")],
        ["holds the source", movesTo(0)],
        ["one commit", movesTo(1)],
        ["the one named", says(/"main"/, '"next"')],
      ]],
    ]
  ) {
    const { turn } = await lastTurn(table, `${start}; ${line}`);
    for (const [invariant, plant] of [...shared, ...faults]) {
      const faulty = planted(turn, () => {});
      for (const { files } of [faulty.before, faulty.git.state, faulty.ours.state]) {
        files.delete("untracked");
      }
      const { broken } = INVARIANTS[turn.args[0]];
      assertEquals(broken(faulty), []);
      plant(faulty);
      assert(broken(faulty).some((text) => text.includes(invariant)), `${line}: ${invariant}`);
    }
  }
});
