import { basename, fromFileUrl, join } from "@std/path";

export const ROOT: string = fromFileUrl(new URL("../..", import.meta.url));
export const DIST: string = join(ROOT, "dist");

/** A failure that a script explains in words, with no stack trace. */
export class ScriptError extends Error {}

export async function runScript(body: () => Promise<void>): Promise<void> {
  try {
    await body();
  } catch (error) {
    const isExplained = error instanceof ScriptError || (error as Error).name === "GitsnapError";
    if (!isExplained) throw error;
    console.error(`error: ${(error as Error).message}`);
    Deno.exit(1);
  }
}

export interface Finished {
  success: boolean;
  stdout: string;
  stderr: string;
}

export async function tryRun(
  [program, ...args]: readonly string[],
  options: Deno.CommandOptions = {},
): Promise<Finished> {
  try {
    const command = new Deno.Command(program, { args, stdin: "null", ...options });
    const { success, stdout, stderr } = await command.output();
    const decoder = new TextDecoder();
    return { success, stdout: decoder.decode(stdout), stderr: decoder.decode(stderr) };
  } catch (error) {
    return { success: false, stdout: "", stderr: (error as Error).message };
  }
}

/** Runs a program that must succeed. */
export async function run(
  command: readonly string[],
  options?: Deno.CommandOptions,
): Promise<Finished> {
  const result = await tryRun(command, options);
  if (result.success) return result;
  throw new ScriptError(`${command.join(" ")} failed:\n${result.stderr}${result.stdout}`);
}

/** A directory that is removed again. Hold it with `using`. */
export function temporaryDirectory(prefix: string): { path: string } & Disposable {
  const path = Deno.realPathSync(Deno.makeTempDirSync({ prefix }));
  return { path, [Symbol.dispose]: () => Deno.removeSync(path, { recursive: true }) };
}

/** Writes `<file>.sha256`, which `sha256sum --check` reads. */
export async function writeChecksum(path: string): Promise<void> {
  const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", await Deno.readFile(path)));
  await Deno.writeTextFile(`${path}.sha256`, `${digest.toHex()}  ${basename(path)}\n`);
}
