/**
 * The library's types in one file, since a release has no folders. `deno pack` writes a declaration
 * file for each module, and here each becomes a namespace. `deno bundle --declaration` cannot serve:
 * its file still imports the source.
 */
import { join } from "@std/path";
import { ROOT, run, temporaryDirectory } from "../lib/project.ts";

/** An import or re-export of another module of ours: its keyword, `type`, its names and its path. */
const LINK = /\b(import|export) (type )?(\*|\{[^}]*\}) from "(\.[^"]+)\.js";/g;
const EXPORTED =
  /(?<=(?:^|\*\/ )export (?:declare )?(?:function|class|interface|type|const) )\w+/gm;

/** Reads the declarations of a module, which is named as in `/src/mod`. */
type Read = (module: string) => string;

export async function writeDeclarations(out: string): Promise<string> {
  using scratch = temporaryDirectory("gitsnap-types-");
  const flags = ["--quiet", "--allow-dirty", "--no-source-maps"];
  const tarball = join(scratch.path, "package.tgz");
  await run([Deno.execPath(), "pack", ...flags, "--output", tarball], { cwd: ROOT });
  await run(["tar", "-xzf", "package.tgz"], { cwd: scratch.path });
  const read: Read = (module) =>
    Deno.readTextFileSync(join(scratch.path, "package", `${module}.d.ts`));
  const path = join(out, "gitsnap-lib.d.ts");
  await Deno.writeTextFile(path, joinModules("/src/mod", read));
  return path;
}

function joinModules(entry: string, read: Read): string {
  const modules = new Set([entry]);
  const parts: string[] = [];
  for (const module of modules) {
    const body = read(module).replace(LINK, (_, keyword, type = "", list, path) => {
      const target = resolveModule(module, path);
      modules.add(target);
      return linkedNames(list, target, read).map(([name, alias]) => {
        const member = `${namespaceOf(target)}.${name}`;
        if (keyword === "import") return `import ${alias} = ${member};`;
        // No alias can lead through `export type`, so only the entry keeps that word.
        const only = module === entry ? type : "";
        // Under its own name, the exported `fetch` would hide the global one from every namespace.
        return `import $${alias} = ${member}; export ${only}{ $${alias} as ${alias} };`;
      }).join("\n");
    });
    const members = body.replace(/(?<=(^|\*\/ )(export )?)declare /gm, "");
    parts.push(module === entry ? body : `declare namespace ${namespaceOf(module)} {\n${members}}`);
  }
  return `${parts.join("\n")}\n`;
}

/** The pairs of name and alias in `{ a, type b as c }`, or those that `*` takes from `target`. */
function linkedNames(list: string, target: string, read: Read): [string, string][] {
  if (list === "*") return exportsOf(target, read).map((name) => [name, name]);
  const items = list.matchAll(/(?:type )?(\w+)(?: as (\w+))?/g);
  return [...items].map(([, name, alias = name]) => [name, alias]);
}

function exportsOf(module: string, read: Read): string[] {
  const code = read(module);
  const passedOn = [...code.matchAll(LINK)].filter(([, keyword]) => keyword === "export")
    .flatMap(([, , , list, path]) => linkedNames(list, resolveModule(module, path), read));
  return [...new Set([...code.match(EXPORTED) ?? [], ...passedOn.map(([, alias]) => alias)])];
}

function resolveModule(from: string, path: string): string {
  return new URL(path, `file://${from}`).pathname;
}

function namespaceOf(module: string): string {
  return module.slice(1).replaceAll("/", "$");
}
