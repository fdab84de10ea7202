/** Installs the tools from the machine's npm registry, once, into a cache outside the repository. */
import { join } from "@std/path";
import { run, ScriptError } from "../lib/project.ts";

/** Each runs on Node 20. */
const VERSIONS = {
  "@changesets/cli": "2.31.1",
  "gh-pages": "6.3.0",
  "husky": "9.1.7",
  "lint-staged": "16.4.0",
  "release-it": "20.2.1",
  "simple-git": "4.0.2",
};

/** Keeps npm and the tools from asking any server about updates, audits or funding. */
export const NO_CHECKS = {
  npm_config_audit: "false",
  npm_config_fund: "false",
  npm_config_update_notifier: "false",
  NO_UPDATE_NOTIFIER: "1",
  DENO_NO_UPDATE_CHECK: "1",
} as const;

/** Returns the `node_modules` directory. */
export async function installTools(): Promise<string> {
  const { XDG_CACHE_HOME, HOME } = Deno.env.toObject();
  if (!XDG_CACHE_HOME && !HOME) throw new ScriptError("set HOME or XDG_CACHE_HOME for the cache");
  const cache = join(XDG_CACHE_HOME || join(HOME, ".cache"), "gitsnap-tools");
  const manifest = JSON.stringify({ private: true, dependencies: VERSIONS });
  const stamp = join(cache, "installed.json");
  if (await Deno.readTextFile(stamp).catch(() => "") !== manifest) {
    console.log(`Installing the tools into ${cache}`);
    await Deno.mkdir(cache, { recursive: true });
    await Deno.writeTextFile(join(cache, "package.json"), manifest);
    await run(["npm", "install", "--ignore-scripts"], { cwd: cache, env: NO_CHECKS });
    await Deno.writeTextFile(stamp, manifest);
  }
  // lint-staged looks for git beside Node before the PATH, so it gets a Node that stands alone.
  const node = (await run(["node", "-p", "process.execPath"])).stdout.trim();
  const copy = join(cache, "node_modules/.bin/node");
  if (node !== copy) await Deno.copyFile(node, copy);
  return join(cache, "node_modules");
}
