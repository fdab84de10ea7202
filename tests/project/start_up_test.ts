/** Start-up is paid on every run, so the common commands load only what they commonly use. */
import { assert, assertEquals, assertThrows } from "@std/assert";
import { checkTemplatesKept, nestModules } from "../../scripts/lib/nest_modules.ts";
import { GITSNAP, Sandbox } from "../support/sandbox.ts";
import { modules } from "../support/source_modules.ts";

/** Features that most runs of every command below do without. */
const OCCASIONAL = [
  "history/merge/",
  "history/diff/lines/diff.ts",
  "ops/shared/diff/differ.ts",
  "ops/shared/rewrite/replay.ts",
  "ops/shared/submodule/checkout.ts",
  "worktree/checkout/",
  "worktree/convert/pipeline.ts",
  "worktree/lfs/",
  "remote/lfs/",
  "remote/ssh/",
  "store/signature/sign.ts",
  "store/signature/verify.ts",
  "format/encoding/code_pages.ts",
  "format/pattern/posix_regex.ts",
  "cli/diff/printer.ts",
  "cli/help.ts",
  "cli/patch/pick.ts",
  "library/",
];

const NOT_LOADED_BY = {
  status: [
    "remote/",
    "store/refs/transaction.ts",
    "store/hooks/",
    "worktree/add/",
    "history/walk/",
  ],
  log: ["remote/", "worktree/", "store/index/", "history/diff/renames.ts", "cli/log/graph.ts"],
  add: ["remote/", "history/walk/"],
  commit: ["remote/", "worktree/"],
  push: ["worktree/", "store/index/"],
  snap: [],
  publish: ["store/index/io.ts"],
};

Deno.test("a common command imports what only some of its runs need with import()", () => {
  for (const [command, own] of Object.entries(NOT_LOADED_BY)) {
    const importerOf = new Map([["cli/main.ts", ""], [`cli/commands/${command}.ts`, ""]]);
    for (const [name] of importerOf) {
      for (const next of modules.get(name).loadedWith) {
        if (!importerOf.has(next)) importerOf.set(next, name);
      }
    }
    for (const start of [...OCCASIONAL, ...own]) {
      assert(modules.keys().some((name) => name.startsWith(start)), `src/${start} is gone`);
      const found = importerOf.keys().find((name) => name.startsWith(start));
      assert(!found, `${command} loads ${found}, through ${importerOf.get(found)}`);
    }
  }
});

Deno.test("short commands load none of Node's modules", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`
    echo one > packed; git add .; git commit -qm One; git gc -q
    echo two > loose; git add .; git commit -qm Two; echo three > new`);
  box.write({
    "watch.js": `
      const real = process.getBuiltinModule;
      process.getBuiltinModule = (name) => (console.error("loads", name), real(name));`,
  });
  const watched = GITSNAP.toSpliced(2, 0, "--preload", box.join("watch.js"));
  const loadedBy = async (...args) => {
    const { code, stderr } = await repo.exec([...watched, ...args]);
    assertEquals(code, 0, stderr);
    return stderr.match(/(?<=^loads ).*/gm) ?? [];
  };
  for (const args of [["status"], ["log", "-1"], ["add", "new"], ["commit", "-qm", "Three"]]) {
    assertEquals(await loadedBy(...args), [], args[0]);
  }
  assert((await loadedBy("gc", "-q")).includes("node:zlib"));
});

const BUNDLED = `var __getOwnPropNames = Object.getOwnPropertyNames;
var __esm = (fn, res) => () => (fn && (res = (0, fn[__getOwnPropNames(fn)[0]])(fn = 0)), res);
var events = [];

// /npm/package/twice.js
function twice(text) {
  return text + text;
}
var init_twice = __esm({
  "/npm/package/twice.js"() {
  }
});

// src/rare.ts
var Rare;
var init_rare = __esm({
  "src/rare.ts"() {
    events.push("rare");
    Rare = class {
      static open = () => "opened";
    };
  }
});

// src/common.ts
function* letters() {
  yield own;
}
async function describe() {
  return [twice(...letters()), Rare.open()];
}
var own;
var init_common = __esm({
  "src/common.ts"() {
    init_twice();
    init_rare();
    own = "a";
  }
});

// main.ts
init_common();
events.push("started");
events.push(...await describe());
export default events;
`;

Deno.test("nested modules do the same, and a deferred one loads at its first use", async () => {
  const run = async (code) =>
    (await import(`data:text/javascript,${encodeURIComponent(code)}`)).default;
  const nest = (deferred, code = BUNDLED) => nestModules(code, { eager: ["common.ts"], deferred });
  assertEquals(await run(BUNDLED), ["rare", "started", "aa", "opened"]);
  assertEquals(await run(nest([])), ["rare", "started", "aa", "opened"]);
  assertEquals(await run(nest(["Rare"])), ["started", "rare", "aa", "opened"]);

  assertThrows(() => nest(["Rare"], BUNDLED.replace("Rare.open", "new Rare")), Error, "as a value");
  assertThrows(() => nest(["Absent"]), Error, "no class 'Absent'");
  const script = nest([], BUNDLED.replace("yield own", "yield `\nfunction shell() {}`"));
  const [literal] = /`[^`]*`/.exec(script);
  assertThrows(() => checkTemplatesKept(literal), Error, "taken for code");
});
