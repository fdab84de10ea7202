/**
 * Lays a bundle out for a quick start. `deno bundle` writes each module as
 *
 *     // <path>
 *     <its functions, and one `var` for its other names>
 *     var init_<name> = __esm({ "<path>"() { <calls of its imports' initialisers, its statements> } });
 *
 * so every run loads and creates all of the program's functions, before it knows the command. Here
 * they move into the initialisers. No function can be missed there, since a module is initialised
 * before any that imports it, and the source has no circles of imports.
 *
 * @module
 */
import { ScriptError } from "./project.ts";

export interface Layout {
  /** These modules and their imports are compiled with the file, which puts them in Deno's cache. */
  eager: readonly string[];
  /** Classes whose module does nothing when loaded, and loads at the first use of a static member. */
  deferred: readonly string[];
}

interface Module {
  path: string;
  declarations: string;
  initialiser: string;
  async: string;
  statements: string;
}

const MODULE_START = /^(?=\/\/ \S+\.[jt]s$)/m;
const MODULE =
  /^\/\/ (?<path>\S+)\n(?<declarations>.*?)(?<=\n)var (?<initialiser>\S+) = __esm\(\{\n {2}(?<async>(?:async )?)"[^\n]*\n(?<statements>.*) {2}\}\n\}\);\n*$/s;
const INITIALISER_CALL = /^ {4}(?:await )?(init_[\w$]+)\(\);\n/gm;
/** How the bundler's `__esm` finds the one method of its argument. */
const METHOD_LOOKUP = "fn[__getOwnPropNames(fn)[0]]";

export function nestModules(code: string, layout: Layout): string {
  if (!code.includes(METHOD_LOOKUP)) throw new ScriptError("the bundler's '__esm' has changed");
  const parts = code.replace(METHOD_LOOKUP, "fn").split(MODULE_START)
    .map((text) => MODULE.exec(text)?.groups as Module | undefined ?? text);
  const modules = parts.filter((part) => typeof part !== "string");
  for (const name of layout.deferred) defer(modules, name);
  const idle = dropIdleCalls(modules);
  const eager = withImports(modules, layout.eager);
  const shared = sharedWords(parts);
  return parts.map((part) => {
    if (typeof part === "string") return part;
    return idle.has(part.initialiser) ? part.declarations : write(part, shared, eager.has(part));
  }).join("");
}

/** Minified code has line breaks only in template literals, and each rewritten line starts with `;`. */
export function checkTemplatesKept(minified: string): void {
  const line = /^;(?:var |async |function|[\w$]+ = ).*/m.exec(minified)?.[0];
  if (line) throw new ScriptError(`a line in a template literal was taken for code: ${line}`);
}

/** A package's functions stay outside, since its imports may form circles. */
function isOwn({ path }: Module): boolean {
  return /(^|\/)src\//.test(path) && !path.includes("/npm/");
}

function defer(modules: readonly Module[], name: string): void {
  const home = modules.find(({ statements }) => statements.includes(`\n    ${name} = class `));
  if (!home) throw new ScriptError(`the bundle has no class '${name}' to defer`);
  const { initialiser } = home;
  const use = new RegExp(String.raw`(?<![\w$.])${name}\b(\.?)`, "g");
  for (const module of modules) {
    if (module === home) continue;
    for (const part of ["declarations", "statements"] as const) {
      module[part] = module[part].replace(`    ${initialiser}();\n`, "").replace(use, (_, dot) => {
        if (dot) return `(${initialiser}(), ${name}).`;
        throw new ScriptError(`'${name}' cannot be deferred: ${module.path} uses it as a value`);
      });
    }
  }
}

/** Most of a package's modules only declare functions. Returns their initialisers, now unused. */
function dropIdleCalls(modules: readonly Module[]): Set<string> {
  const idle = new Set<string>();
  for (const module of modules) {
    module.statements = module.statements
      .replace(INITIALISER_CALL, (call, name) => idle.has(name) ? "" : call);
    // A module with an object of exports is the target of an `import()`.
    const isIdle = module.statements === "" && !module.declarations.includes("_exports");
    if (isIdle && !isOwn(module)) idle.add(module.initialiser);
  }
  return idle;
}

function withImports(modules: readonly Module[], paths: readonly string[]): Set<Module> {
  const byInitialiser = new Map(modules.map((module) => [module.initialiser, module]));
  const found = new Set(modules.filter(({ path }) => paths.some((end) => path.endsWith(end))));
  if (found.size !== paths.length) throw new ScriptError(`the bundle lacks one of ${paths}`);
  for (const { statements } of found) {
    for (const [, name] of statements.matchAll(INITIALISER_CALL)) {
      found.add(byInitialiser.get(name)!);
    }
  }
  return found;
}

/** The words that several modules hold. A name that is not among them is private to its module. */
function sharedWords(parts: readonly (Module | string)[]): Set<string> {
  const [seen, shared] = [new Set<string>(), new Set<string>()];
  for (const part of parts) {
    const text = typeof part === "string" ? part : part.declarations + part.statements;
    for (const word of new Set(text.match(/[\w$]+/g))) (seen.has(word) ? shared : seen).add(word);
  }
  return shared;
}

function write(module: Module, shared: ReadonlySet<string>, isEager: boolean): string {
  const { declarations, initialiser, async, statements } = module;
  const { outside, inside } = isOwn(module)
    ? moveInside(declarations, shared)
    : { outside: declarations, inside: "" };
  const body = `${async}function() {\n${inside};\n${statements}}`;
  // V8 compiles a function in parentheses at once, and any other at its first call.
  return `${outside}var ${initialiser} = __esm(${isEager ? `(${body})` : body});\n`;
}

/** Shared names are declared outside and assigned inside. The others are wholly inside. */
function moveInside(
  declarations: string,
  shared: ReadonlySet<string>,
): Record<"outside" | "inside", string> {
  const exposed: string[] = [];
  function exposes(name: string): boolean {
    if (shared.has(name)) exposed.push(name);
    return shared.has(name);
  }
  const inside = declarations
    .replace(
      /^((?:async )?function\*?) ([\w$]+)\(/gm,
      (line, keyword, name) => exposes(name) ? `;${name} = ${keyword}(` : `;${line}`,
    )
    .replace(/^var ([\w$]+) = \{\};$/gm, (line, name) => `;${exposes(name) ? line.slice(4) : line}`)
    .replace(/^var ([\w$, ]+);$/gm, (_, list: string) => {
      const own = list.split(", ").filter((name) => !exposes(name));
      return own.length > 0 ? `;var ${own.join(", ")};` : ";";
    });
  return { outside: exposed.length > 0 ? `var ${exposed.join(", ")};\n` : "", inside };
}
