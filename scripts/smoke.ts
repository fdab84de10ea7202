/**
 * Runs the main job with any build of gitsnap, on any platform, without git:
 *
 *     deno task smoke <the command that starts gitsnap>...
 */
import { dirname, join, resolve } from "@std/path";
import { equalBytes } from "../src/base/bytes.ts";
import { run, runScript, ScriptError, temporaryDirectory } from "./lib/project.ts";

/** Enough to keep worker threads busy, so that a build which cannot start them is noticed. */
const FILE_COUNT = 1500;

function sampleFiles(): Map<string, Uint8Array> {
  const files = new Map([["read me/日本語.txt", new TextEncoder().encode("one\r\ntwo\n")]]);
  for (let i = 0; i < FILE_COUNT; i++) {
    files.set(`data/${i % 20}/${i}.bin`, crypto.getRandomValues(new Uint8Array(12_000)));
  }
  return files;
}

await runScript(async () => {
  if (Deno.args.length === 0) throw new ScriptError("usage: deno task smoke <gitsnap command>...");
  // The steps run elsewhere, so a word that names a file from here must become absolute.
  const command = Deno.args.map((word) => /^\.{0,2}[\w.-]*[\\/]/.test(word) ? resolve(word) : word);
  using scratch = temporaryDirectory("gitsnap-smoke-");
  const [work, server, copy] = ["work", "server.git", "copy"].map((name) =>
    join(scratch.path, name)
  );
  const env = { GIT_CONFIG_NOSYSTEM: "1", GIT_CONFIG_GLOBAL: join(scratch.path, "gitconfig") };
  await Deno.writeTextFile(
    env.GIT_CONFIG_GLOBAL,
    "[user]\nname = Smoke\nemail = smoke@example.com\n",
  );

  async function gitsnap(cwd: string, ...args: string[]): Promise<string> {
    const { stdout, stderr } = await run([...command, ...args], { cwd, env });
    if (stderr.includes("warning:")) throw new ScriptError(`gitsnap ${args[0]} said:\n${stderr}`);
    console.log(`ok  gitsnap ${args[0]}`);
    return stdout;
  }

  const files = sampleFiles();
  for (const [path, content] of files) {
    Deno.mkdirSync(dirname(join(work, path)), { recursive: true });
    Deno.writeFileSync(join(work, path), content);
  }
  await gitsnap(scratch.path, "init", "--bare", server);
  await gitsnap(work, "init");
  await gitsnap(work, "add", "-A");
  await gitsnap(work, "commit", "-m", "Snapshot");
  await gitsnap(work, "push", server);
  await gitsnap(scratch.path, "clone", server, copy);
  await gitsnap(copy, "fsck");

  if (await gitsnap(copy, "status", "--porcelain")) throw new ScriptError("the clone is not clean");
  for (const [path, content] of files) {
    if (equalBytes(Deno.readFileSync(join(copy, path)), content)) continue;
    throw new ScriptError(`'${path}' came back changed`);
  }
  console.log(`${files.size} files came back whole`);
});
