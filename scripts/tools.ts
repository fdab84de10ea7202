/**
 * Runs real npm tools with gitsnap on the PATH as `git`, against a loopback server, and checks what
 * they did with real git. `--git` gives them real git instead, to test the checks themselves.
 *
 *     deno task tools [--git] [--verbose] [<tool>...]
 */
import { parseFlags } from "../src/cli/flags.ts";
import { bundle } from "./bundle.ts";
import { runScript, ScriptError, temporaryDirectory } from "./lib/project.ts";
import { installTools } from "./tools/install.ts";
import { SCENARIOS } from "./tools/scenarios.ts";
import { findRealGit, Workspace } from "./tools/workspace.ts";

const FLAGS = {
  git: { help: "Let the tools run real git" },
  verbose: { short: "v", help: "List each git command line that they ran, with its exit code" },
} as const;

await runScript(async () => {
  const { flags, args } = parseFlags(FLAGS, Deno.args);
  const names = Object.keys(SCENARIOS);
  const unknown = args.find((name) => !names.includes(name));
  if (unknown) throw new ScriptError(`'${unknown}' is none of ${names.join(", ")}`);

  const realGit = await findRealGit();
  const modules = await installTools();
  using scratch = temporaryDirectory("gitsnap-tools-");
  const git = flags.git
    ? [realGit]
    : [Deno.execPath(), "run", "-A", "--no-config", await bundle(scratch.path), "--as-git"];
  const failed: string[] = [];
  for (const name of args.length > 0 ? args : names) {
    await using workspace = await Workspace.create({ realGit, git, modules });
    const problems: string[] = await SCENARIOS[name](workspace).then(
      () => [],
      (error) => [error.message],
    );
    const calls = workspace.calls();
    // A tool may pass over a refusal, and so do less than it would with git.
    problems.push(...workspace.refusals());
    const [stray] = flags.git ? [] : workspace.realGitCalls();
    if (stray) problems.push(`it found real git: ${stray}`);
    console.log(`${problems.length > 0 ? "FAILED" : "ok"} ${name}: ${calls.length} git commands`);
    for (const line of [...flags.verbose ? calls : [], ...problems]) console.log(`  ${line}`);
    if (problems.length > 0) failed.push(name);
  }
  if (failed.length > 0) throw new ScriptError(`failed: ${failed.join(", ")}`);
});
