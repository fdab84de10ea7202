/**
 * The signatures of commits and tags. sign.ts makes one. This file checks one, through
 * verify_gpg.ts or verify_ssh.ts as its armour asks. programs.ts finds the program for both.
 *
 * @module
 */
import { decodeText, encodeText } from "../../base/text.ts";
import type { Oid } from "../../format/hash.ts";
import { type Signed, splitSignedCommit } from "../../format/object/signature.ts";
import { runProgram } from "../../system/program.ts";
import type { Repository } from "../repository.ts";
import { programFor, type SignatureFormat, withTempFile } from "./programs.ts";
import { NO_SIGNATURE, type RunChecker, type SignatureCheck, TRUST_LEVELS } from "./types.ts";
import { verifyWithGpg } from "./verify_gpg.ts";
import { verifyWithSsh } from "./verify_ssh.ts";

type Trust = SignatureCheck["trust"];

const ARMOURS: readonly [RegExp, SignatureFormat][] = [
  [/^-----BEGIN PGP (SIGNATURE|MESSAGE)-----/, "openpgp"],
  [/^-----BEGIN SIGNED MESSAGE-----/, "x509"],
  [/^-----BEGIN SSH SIGNATURE-----/, "ssh"],
];

export async function verifyCommit(
  repo: Repository,
  oid: Oid,
  leastTrust?: Trust,
): Promise<SignatureCheck> {
  const text = decodeText((await repo.objects.read(oid)).data);
  return await verifySignature(repo, splitSignedCommit(text, repo.hash), leastTrust);
}

/** `leastTrust` applies unless `gpg.minTrustLevel` is set. */
export async function verifySignature(
  repo: Repository,
  signed: Signed | undefined,
  leastTrust: Trust = "undefined",
): Promise<SignatureCheck> {
  if (!signed) return NO_SIGNATURE;
  const { config } = repo;
  const format = ARMOURS.find(([armour]) => armour.test(signed.signature))?.[1];
  if (!format) {
    return { ...NO_SIGNATURE, status: "unchecked", output: "Unknown kind of signature\n" };
  }
  const context = repo.context.with({ cwd: repo.worktree ?? repo.context.cwd });
  const run: RunChecker = async (args) => {
    const command = [programFor(config, format), ...args];
    const { exitCode, stdout, stderr } = await runProgram(context, command, {
      input: encodeText(signed.payload),
    });
    return { ok: exitCode === 0, stdout: decodeText(stdout), stderr: decodeText(stderr) };
  };
  const check = await withTempFile(
    "signature",
    signed.signature,
    (file) =>
      format === "ssh"
        ? verifyWithSsh({ config, context }, run, file, signed.timestamp)
        : verifyWithGpg(run, format, file),
  );
  const needed = config.choice("gpg.minTrustLevel", TRUST_LEVELS) ?? leastTrust;
  const isTrusted = TRUST_LEVELS.indexOf(check.trust) >= TRUST_LEVELS.indexOf(needed);
  return { ...check, ok: check.ok && isTrusted };
}
