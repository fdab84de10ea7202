import { decodeText, printable } from "../../base/text.ts";
import { type Action, parseAuthentication } from "../../format/lfs/batch.ts";
import { quoteForShell } from "../../format/quote.ts";
import type { Settings } from "../../store/config/config.ts";
import { runProgram } from "../../system/program.ts";
import { sshCommandFor } from "../ssh/command.ts";
import { failureToStart } from "../ssh/connection.ts";
import { StallGuard } from "../stall.ts";
import { checkProtocolAllowed } from "../transport.ts";
import type { SshUrl } from "../url.ts";
import { defaultLfsUrl } from "./discovery.ts";
import type { Operation } from "./types.ts";

const COMMAND_NOT_FOUND = 127;

/**
 * Asks an SSH server where its LFS API is, and for the headers that log in to it. A server without
 * `git-lfs-authenticate` is taken to have the API at the usual URL.
 */
export async function authenticateOverSsh(
  settings: Settings,
  url: SshUrl,
  operation: Operation,
): Promise<Action> {
  checkProtocolAllowed(settings, "ssh");
  const { context } = settings;
  // git-lfs never quotes the path, so some servers do not take quotes off.
  const path = /^[\w./~@+-]+$/.test(url.path) ? url.path : quoteForShell(url.path);
  const command = await sshCommandFor(settings, url, `git-lfs-authenticate ${path} ${operation}`);
  const now = Date.now();
  const stopper = new AbortController();
  const running = runProgram(context.with({ signal: stopper.signal }), command);
  // ssh may be waiting for the user's passphrase.
  const guard = new StallGuard(settings, context.prompt ? 0 : undefined);
  const { exitCode, stdout, stderr } = await guard.wait(running).catch((error) => {
    stopper.abort();
    throw error;
  });
  const errors = decodeText(stderr);
  const { base } = defaultLfsUrl(url);
  if (exitCode === 0) return parseAuthentication(decodeText(stdout), now, base);
  if (exitCode === COMMAND_NOT_FOUND || /git-lfs-authenticate: .*not found/.test(errors)) {
    return parseAuthentication("{}", now, base);
  }
  throw failureToStart(url, errors, printable(errors.replaceAll("\r\n", "\n").trim()));
}
