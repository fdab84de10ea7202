/**
 * Snapshots a copy of this project and pushes it, showing each step:
 *
 *     deno task demo [<url>]
 */
import { join, resolve } from "@std/path";
import { ROOT, runScript, ScriptError, temporaryDirectory } from "./lib/project.ts";

const LEFT_OUT = new Set([".git", "dist", "node_modules"]);
const GITSNAP = [
  "run",
  "-A",
  "--config",
  join(ROOT, "deno.json"),
  join(ROOT, "main.ts"),
  "--no-pager",
];
// As config on the command line, so that the demo needs no set-up and signs with nobody's key.
const SETTINGS = ["user.name=gitsnap demo", "user.email=demo@example.com", "commit.gpgSign=false"];

function copyDirectory(from: string, to: string): void {
  Deno.mkdirSync(to);
  for (const { name, isDirectory, isFile } of Deno.readDirSync(from)) {
    if (LEFT_OUT.has(name)) continue;
    if (isDirectory) copyDirectory(join(from, name), join(to, name));
    if (isFile) Deno.copyFileSync(join(from, name), join(to, name));
  }
}

async function step(cwd: string, ...args: string[]): Promise<void> {
  const shown = args.map((word) => word.replace(/(:\/\/)[^/]*@/, "$1***@"));
  console.log(`\n$ gitsnap ${shown.join(" ")}`);
  const settings = SETTINGS.flatMap((setting) => ["-c", setting]);
  const command = new Deno.Command(Deno.execPath(), {
    args: [...GITSNAP, ...settings, ...args],
    cwd,
  });
  if (!(await command.spawn().status).success) throw new ScriptError(`'gitsnap ${args[0]}' failed`);
}

await runScript(async () => {
  const [given, ...extra] = Deno.args;
  if (extra.length > 0 || given?.startsWith("-")) {
    throw new ScriptError("usage: deno task demo [<url>]");
  }
  using scratch = temporaryDirectory("gitsnap-demo-");
  const copy = join(scratch.path, "project");
  copyDirectory(ROOT, copy);
  const server = given === undefined
    ? join(scratch.path, "server.git")
    : given.includes(":")
    ? given
    : resolve(Deno.env.get("INIT_CWD") ?? ".", given);

  if (given === undefined) await step(scratch.path, "init", "--bare", "-b", "main", server);
  await step(copy, "snap", "--init", "--remote", server, "-b", "main");
  await step(copy, "log", "--oneline", "--shortstat");
  await step(copy, "ls-remote", server);
});
