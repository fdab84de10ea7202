/** Checks a signature with `ssh-keygen -Y`, against the keys in `gpg.ssh.allowedSignersFile`. */
import { resolve } from "@std/path";
import { dateFormatter } from "../../format/date/display.ts";
import { cleanMessage } from "../../format/object/message.ts";
import { stat } from "../../system/files.ts";
import type { Settings } from "../config/config.ts";
import { NO_SIGNATURE, type RunChecker, type SignatureCheck } from "./types.ts";

const GOOD = /^Good "git" signature (?:for (.*) )?with \S+ key (\S+)/;

export async function verifyWithSsh(
  { config, context }: Settings,
  run: RunChecker,
  signatureFile: string,
  timestamp: number | undefined,
): Promise<SignatureCheck> {
  // Another user's repository has no say in whom to trust.
  const [allowed, revoked] = ["gpg.ssh.allowedSignersFile", "gpg.ssh.revocationFile"]
    .map((key) => config.path(key, (entry) => config.mayRun(entry)));
  if (!allowed) {
    context.notice("warning", "to check an SSH signature, set gpg.ssh.allowedSignersFile");
    return NO_SIGNATURE;
  }
  const revocation = revoked && stat(resolve(context.cwd, revoked)) ? ["-r", revoked] : [];
  if (revoked && revocation.length === 0) {
    context.notice("warning", `gpg.ssh.revocationFile names '${revoked}', which does not exist`);
  }
  const subject = ["-s", signatureFile, ...verifyTime(timestamp)];
  const found = await run(["-Y", "find-principals", "-f", allowed, ...subject]);
  const principals = found.ok ? found.stdout.split(/\r?\n/).filter(Boolean) : [];
  let result;
  for (const principal of principals) {
    const signer = ["-f", allowed, "-I", principal];
    result = await run(["-Y", "verify", "-n", "git", ...signer, ...subject, ...revocation]);
    if (result.ok) break;
  }
  result ??= { ...await run(["-Y", "check-novalidate", "-n", "git", ...subject]), ok: false };

  const tidy = (text: string) => cleanMessage(text, "whitespace");
  const output = tidy(result.stdout) + found.stderr + tidy(result.stderr);
  const [isGood, signer, key] = GOOD.exec(result.stdout) ?? [];
  if (!isGood) return { status: "bad", ok: false, trust: "never", output };
  const trust = signer === undefined ? "undefined" : "fully";
  return { status: "good", ok: result.ok, trust, signer, key, fingerprint: key, output };
}

/** ssh-keygen reads the time as local. */
function verifyTime(timestamp: number | undefined): string[] {
  if (!timestamp) return [];
  const format = dateFormatter("format-local:%Y%m%d%H%M%S");
  return [`-Overify-time=${format({ timestamp, timezone: "+0000" })}`];
}
