/** A throwaway Windows, for running Deno's Windows build on Linux. */
import { join } from "@std/path";
import { ROOT, run, tryRun } from "../lib/project.ts";

/** Where Debian has them. */
export const WINE = "/usr/lib/wine/wine64";
const WINE_SERVER = "/usr/lib/wine/wineserver";
export const WINDOWS_COMPILER = "x86_64-w64-mingw32-gcc";

/** Wine's background programs would hold a pipe open, so they must not be started with one. */
const UNPIPED = ["sh", "-c", '"$@" >/dev/null 2>&1', "sh"];

export interface Wine extends AsyncDisposable {
  /** The command that starts Deno, and the variables that it needs. */
  deno: string[];
  env: Record<string, string>;
}

/** Sets Wine up in `directory`. Disposing of it ends its processes, and no others. */
export async function startWine(directory: string, runtime: string): Promise<Wine> {
  const env = {
    WINEPREFIX: join(directory, "prefix"),
    WINEDEBUG: "-all",
    // No .NET, browser, desktop menu or debugger, each of which would want a download or a screen.
    WINEDLLOVERRIDES: "mscoree=;mshtml=;winemenubuilder.exe=d;winedbg.exe=d",
    LC_ALL: "C.UTF-8",
  };
  const program = join(directory, "deno.exe");
  await Deno.mkdir(env.WINEPREFIX, { recursive: true });
  await Deno.copyFile(runtime, program);
  const shim = join(ROOT, "scripts/platforms/wine_shim.c");
  const library = join(directory, "bcryptprimitives.dll");
  await run([WINDOWS_COMPILER, "-shared", "-O2", "-o", library, shim, "-ladvapi32"]);

  async function stop(): Promise<void> {
    for (const killThenWait of ["-k", "-w"]) await tryRun([WINE_SERVER, killThenWait], { env });
  }
  try {
    // Should this script be killed, the server ends by itself after 30 idle seconds.
    await run([...UNPIPED, WINE_SERVER, "-p30"], { env });
    await run([...UNPIPED, WINE, "wineboot", "-i"], { env });
  } catch (error) {
    await stop();
    throw error;
  }
  // The cache is set for this program alone, since Linux would read its path as a relative one.
  const deno = ["env", `DENO_DIR=${onDriveZ(join(directory, "cache"))}`, WINE, program];
  return { deno, env, [Symbol.asyncDispose]: stop };
}

/** Wine shows the Unix root as `Z:`. */
export function onDriveZ(path: string): string {
  return `Z:${path}`;
}
