import { assert, assertEquals } from "@std/assert";
import { modules, SOURCE } from "../support/source_modules.ts";

const LAYERS = [
  "cli",
  "library",
  "ops",
  "remote",
  "worktree",
  "history",
  "store",
  "system",
  "format",
  "base",
];

/** Files directly in src/ stand above every layer. */
const layerOf = (module) => module.includes("/") ? LAYERS.indexOf(module.split("/")[0]) : -1;

function modulesUsing(pattern, isAllowed) {
  return [...modules].filter(([name, { code }]) => !isAllowed(name) && pattern.test(code))
    .map(([name]) => name);
}

Deno.test("every directory of src is a layer", () => {
  const directories = [...Deno.readDirSync(SOURCE)].filter((entry) => entry.isDirectory);
  assertEquals(directories.map(({ name }) => name).sort(), LAYERS.toSorted());
});

Deno.test("imports point down the layers", () => {
  const edges = [...modules].flatMap(([from, { imports }]) => imports.map((to) => [from, to]));
  assert(edges.length > modules.size);
  assertEquals(edges.filter(([from, to]) => layerOf(to) < layerOf(from)), []);
});

Deno.test("an operation reaches another only through its main file or ops/shared", () => {
  const operationOf = (module) => /^ops\/(\w+)/.exec(module)?.[1];
  const isPrivate = (module) => /^ops\/(?!shared\/)\w+\//.test(module);
  const edges = [...modules].filter(([from]) => operationOf(from))
    .flatMap(([from, { imports }]) => imports.filter(isPrivate).map((to) => [from, to]));
  assert(edges.length > 0);
  assertEquals(edges.filter(([from, to]) => operationOf(from) !== operationOf(to)), []);
});

Deno.test("the CLI does not pass through the library's checks", () => {
  const importers = [...modules].filter(([name, { imports }]) =>
    !name.startsWith("library/") && imports.some((to) => /^(library\/|mod\.ts)/.test(to))
  );
  assertEquals(importers.map(([name]) => name), ["mod.ts"]);
});

Deno.test("imports form no cycle", () => {
  const finished = new Set();
  function visit(module, trail) {
    assert(!trail.includes(module), [...trail, module].join(" -> "));
    if (finished.has(module)) return;
    for (const next of modules.get(module).loadedWith) visit(next, [...trail, module]);
    finished.add(module);
  }
  for (const module of modules.keys()) visit(module, []);
});

Deno.test("only the CLI prints, exits or reads the process's globals", () => {
  const globals = /console\.|Deno\.(exit|stdout|stderr|stdin|args|env|cwd|chdir)\b/;
  const isAllowed = (name) => /^(cli\/|system\/(context|http_client)\.ts)/.test(name);
  assertEquals(modulesUsing(globals, isAllowed), []);
});

Deno.test("only system and the CLI name Deno's API", () => {
  assertEquals(modulesUsing(/\bDeno\s*[.[]/, (name) => /^(system|cli)\//.test(name)), []);
});

Deno.test("formats do no I/O", () => {
  const isAllowed = (name) => layerOf(name) < LAYERS.indexOf("format");
  assertEquals(modulesUsing(/\bfetch\(/, isAllowed), []);
});

Deno.test("programs are started in one place", () => {
  assertEquals(modulesUsing(/Deno\.Command\b/, (name) => name === "system/program.ts"), []);
});

Deno.test("only the backends know how refs are stored", () => {
  const isBackend = (name) => /^(store\/refs\/(files|reftable)\/|format\/refs\/)/.test(name);
  const storage =
    /"(packed-refs|logs)["/]|packed_refs\.ts|encodeReflogEntry|\bjoin\([^()]*"((?!FETCH|MERGE)\w+_)?HEAD"\)/;
  assertEquals(modulesUsing(storage, isBackend), []);
  const importers = [...modules].filter(([name, { imports }]) =>
    !isBackend(name) && imports.some((to) => /^store\/refs\/(files|reftable)\//.test(to))
  );
  assertEquals(importers.map(([name]) => name), ["store/refs/refs.ts"]);
});
