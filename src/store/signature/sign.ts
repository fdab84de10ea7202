/** Signs commits and tags: in process with an SSH Ed25519 key, otherwise through another program. */
import { resolve } from "@std/path";
import { GitsnapError, hasCode } from "../../base/error.ts";
import { decodeText } from "../../base/text.ts";
import { parseEd25519Key, signWithEd25519 } from "../../format/object/ssh_signature.ts";
import type { Context } from "../../system/context.ts";
import { readUserText } from "../../system/files.ts";
import { runProgram, shellCommand } from "../../system/program.ts";
import { expandHome, type Settings } from "../config/config.ts";
import { resolveIdentity } from "../identity.ts";
import { configuredProgram, programFor, withTempFile } from "./programs.ts";

/** The armoured signature of `payload`. `key` overrides the environment and config. */
export async function sign(
  settings: Settings & { worktree?: string },
  payload: Uint8Array,
  key?: string,
): Promise<string> {
  const context = settings.worktree
    ? settings.context.with({ cwd: settings.worktree })
    : settings.context;
  const { config } = settings;
  const secret = context.env.GITSNAP_SIGNING_KEY;
  if (!key && secret) return await signWithSecret({ context, config }, payload, secret);
  key ||= config.string("user.signingKey");
  const format = config.choice("gpg.format", ["openpgp", "x509", "ssh"]) ?? "openpgp";
  if (format === "ssh") return await signWithSsh({ context, config }, payload, key);
  return await signWithGpg({ context, config }, payload, format, key);
}

/** Signs with `GITSNAP_SIGNING_KEY`. No message quotes it: a bad path may be a mangled key. */
async function signWithSecret(
  settings: Settings,
  payload: Uint8Array,
  secret: string,
): Promise<string> {
  const { context } = settings;
  const isText = /PRIVATE KEY|\n./.test(secret);
  const path = isText ? undefined : resolve(context.cwd, secret.trim().replace(/^~(?=\/)/, home));
  const text = path ? readKeyFile(path) : secret;
  const signature = await signInProcess(text, payload);
  if (signature) return signature;
  if (path && text !== undefined) return await runSshKeygen(settings, payload, ["-f", path]);
  throw cannotSign(
    `GITSNAP_SIGNING_KEY holds ${
      isText ? "no whole Ed25519 key without a passphrase" : "neither a key nor a readable path"
    }`,
    "Set it to the text of a key from ssh-keygen -t ed25519 -N '', or to the path of any SSH key.",
  );

  function home(): string {
    return expandHome("~", context);
  }
}

async function signWithSsh(
  settings: Settings,
  payload: Uint8Array,
  chosenKey: string | undefined,
): Promise<string> {
  const { context, config } = settings;
  const key = chosenKey || await askForDefaultKey(settings);
  if (/^(key::|ssh-)/.test(key)) return signWithAgent(settings, payload, key.replace(/^key::/, ""));
  refuseKeyText(key);
  const path = resolve(context.cwd, expandHome(key, context));
  const signature = configuredProgram(config, "ssh") === undefined &&
    await signInProcess(readKeyFile(path.replace(/\.pub$/, "")), payload);
  return signature || await runSshKeygen(settings, payload, ["-f", path]);
}

async function askForDefaultKey({ context, config }: Settings): Promise<string> {
  const command = config.program("gpg.ssh.defaultKeyCommand");
  const output = command && decodeText((await runProgram(context, shellCommand(command))).stdout);
  if (output && /^(key::|ssh-)/.test(output)) return output.split("\n")[0];
  throw cannotSign("no SSH key is configured", "Set user.signingKey or GITSNAP_SIGNING_KEY.");
}

/** Signs through ssh-agent. ssh-keygen reads the public key only from a file, so one is made. */
function signWithAgent(
  settings: Settings,
  payload: Uint8Array,
  publicKey: string,
): Promise<string> {
  return withTempFile(
    "key.pub",
    publicKey,
    (path) => runSshKeygen(settings, payload, ["-f", path, "-U"]),
  );
}

function runSshKeygen(settings: Settings, payload: Uint8Array, key: string[]): Promise<string> {
  const program = programFor(settings.config, "ssh");
  return runSigner(settings.context, [program, "-Y", "sign", "-n", "git", ...key], payload);
}

function signWithGpg(
  settings: Settings,
  payload: Uint8Array,
  format: "openpgp" | "x509",
  key: string | undefined,
): Promise<string> {
  const { context, config } = settings;
  const program = programFor(config, format);
  if (!key) {
    const { name, email } = resolveIdentity(settings, "committer");
    key = `${name} <${email}>`;
  }
  refuseKeyText(key);
  return runSigner(context, [program, "--status-fd=2", "-bsau", key], payload);
}

async function runSigner(context: Context, command: string[], input: Uint8Array): Promise<string> {
  const { exitCode, stdout, stderr } = await runProgram(context, command, { input }).catch(
    (error) => {
      throw hasCode(error, "program_failed") ? cannotSign(error.message, error.hint) : error;
    },
  );
  const signature = decodeText(stdout).replaceAll("\r", "");
  if (exitCode === 0 && signature.startsWith("-----BEGIN ")) return signature;
  const diagnostics = decodeText(stderr).replace(/^\[GNUPG:\].*\n|\r/gm, "").trim();
  throw cannotSign(
    `${command[0]} failed${diagnostics && `:\n${diagnostics}`}`,
    "Check user.signingKey and gpg.format; an SSH key needs gpg.format=ssh.",
  );
}

async function signInProcess(
  keyText: string | undefined,
  payload: Uint8Array,
): Promise<string | undefined> {
  const key = parseEd25519Key(keyText ?? "");
  return key && await signWithEd25519(key, payload);
}

/** Reads a key file and hides any error, which would quote a path that may be a mangled key. */
function readKeyFile(path: string): string | undefined {
  try {
    return readUserText(path);
  } catch {
    return undefined;
  }
}

/** Refuses a private key given in place of its path: the signing program would print it. */
function refuseKeyText(key: string): void {
  if (!key.includes("PRIVATE KEY")) return;
  throw cannotSign(
    "the signing key is given as the text of a private key",
    "Give its path or id there, or put the text in GITSNAP_SIGNING_KEY.",
  );
}

function cannotSign(problem: string, hint: string | undefined): GitsnapError {
  return new GitsnapError("signing_failed", `cannot sign: ${problem}`, { hint });
}
