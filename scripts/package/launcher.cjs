#!/usr/bin/env node
// npm's `gitsnap` command: runs the bundle on the Deno that npm installed with it.
const { spawn } = require("node:child_process");
const { constants } = require("node:os");
const { basename, join } = require("node:path");
const process = require("node:process");

const FORWARDED = ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT", "SIGBREAK"];

function fail(error) {
  console.error(`fatal: cannot start Deno: ${error.message.split("\n")[0]}`);
  console.error("hint: Install gitsnap again, with optional dependencies: Deno is one of them.");
  process.exit(128);
}

/** The executable itself, since the `deno` package's own launcher does not pass signals on. */
function findDeno() {
  try {
    return require("deno/install_api.cjs").runInstall();
  } catch (error) {
    fail(error);
  }
}

const flags = ["-A", "--no-config", "--no-lock", "--no-remote"];
// Through a link named git, tools get the version in the form that they parse.
const asGit = basename(process.argv[1]) === "git" ? ["--as-git"] : [];
const args = ["run", ...flags, join(__dirname, "gitsnap.js"), ...asGit, ...process.argv.slice(2)];
const env = { ...process.env, DENO_NO_UPDATE_CHECK: "1" };
const child = spawn(findDeno(), args, { stdio: "inherit", env });

for (const signal of FORWARDED) {
  // A Windows console tells the child itself, and `kill` there would leave it no time to clean up.
  process.on(signal, () => process.platform === "win32" || child.kill(signal));
}
child.on("error", fail);
child.on("exit", (code, signal) => {
  if (!signal) process.exit(code);
  // Dying of the same signal lets a shell stop its loop at Ctrl-C.
  process.exitCode = 128 + constants.signals[signal];
  process.removeAllListeners(signal);
  process.kill(process.pid, signal);
});
