/** The command line that starts a service on another machine. */
import { unsupported } from "../../base/error.ts";
import { quoteForShell } from "../../format/quote.ts";
import type { Settings } from "../../store/config/config.ts";
import { runProgram, shellCommand } from "../../system/program.ts";
import type { Service } from "../transport.ts";
import type { SshUrl } from "../url.ts";

const VARIANTS = ["ssh", "plink", "putty", "tortoiseplink", "simple"] as const;

/** The ssh command for `service`. The path is quoted for the remote shell. */
export function sshCommand(
  settings: Settings,
  url: SshUrl,
  service: Service,
  remote: string | undefined,
): Promise<string[]> {
  const key = service === "git-upload-pack" ? "uploadpack" : "receivepack";
  const program = (remote && settings.config.program(`remote.${remote}.${key}`)) || service;
  return sshCommandFor(settings, url, `${program} ${quoteForShell(url.path)}`);
}

/** The ssh command that runs `remoteCommand` at the URL's host. The URL's parts are separate arguments. */
export async function sshCommandFor(
  settings: Settings,
  { destination, port }: SshUrl,
  remoteCommand: string,
): Promise<string[]> {
  const { config, context: { env, prompt } } = settings;
  const shellText = env.GIT_SSH_COMMAND || config.program("core.sshCommand");
  const program = shellText || env.GIT_SSH || "ssh";
  const run = (args: string[]) => shellText ? shellCommand(shellText, args) : [program, ...args];
  const name = shellText
    ? /^\s*(?:"([^"]*)|'([^']*)|(\S*))/.exec(program)!.slice(1).join("")
    : program;
  const variant = await findVariant(settings, name, run(["-G", destination]));
  if (variant === "simple" && port) {
    throw unsupported("a port with the ssh variant 'simple'", "Set ssh.variant to 'ssh'.");
  }
  const mayAsk = prompt !== undefined || env.SSH_ASKPASS_REQUIRE === "force" ||
    /sshpass/.test(name);
  const options = variant === "ssh"
    ? ["-o", "SendEnv=GIT_PROTOCOL", ...mayAsk ? [] : ["-o", "BatchMode=yes"]]
    : variant === "tortoiseplink" || (variant !== "simple" && !mayAsk)
    ? ["-batch"]
    : [];
  if (port) options.push(variant === "ssh" ? "-p" : "-P", port);
  return run([...options, destination, remoteCommand]);
}

/** Clients spell their options differently. One of an unknown name that takes `-G` is OpenSSH. */
async function findVariant(
  { config, context }: Settings,
  program: string,
  probe: readonly string[],
): Promise<typeof VARIANTS[number]> {
  const chosen = context.env.GIT_SSH_VARIANT ?? config.string("ssh.variant") ?? "auto";
  if (chosen !== "auto") return VARIANTS.find((variant) => variant === chosen) ?? "ssh";
  const name = program.toLowerCase().replace(/^.*[\\/]|\.exe$/g, "");
  return VARIANTS.find((variant) => variant === name) ??
    ((await runProgram(context, probe, { stdout: "null", stderr: "null" })).exitCode === 0
      ? "ssh"
      : "simple");
}
