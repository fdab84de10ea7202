/** Lets `ssh` use the input `ssh-key` for one step, and only with a server whose key is known. */
import { join } from "@std/path";
import { quoteForShell } from "../../src/format/quote.ts";
import { parseRemoteUrl } from "../../src/remote/url.ts";
import { badInput, input, lines } from "./inputs.ts";

/** Its fingerprint is SHA256:+DiY3wvvV6TuJJhbpZisF/zLDA0zPMSvHdkr4UvCOqU, as GitHub publishes it. */
const GITHUB_HOST_KEY = "github.com,[ssh.github.com]:443 ssh-ed25519 " +
  "AAAAC3NzaC1lZDI1NTE5AAAAIOMqqnkVzrm0SdG6UOoqKLsabgH5C9okWi0dh2l9GKJl";

/** Writes the key to a file that `held` removes, and returns the variables that make `ssh` use it. */
export function installDeployKey(held: DisposableStack): Record<string, string> {
  const [key, hosts] = [lines("ssh-key"), lines("known-hosts")];
  if (key.length === 0) {
    if (hosts.length > 0) throw badInput("known-hosts", "needs 'ssh-key', which is empty");
    return {};
  }
  if (key.length < 3 || !/^-----BEGIN [A-Z ]*PRIVATE KEY-----$/.test(key[0])) {
    const hint = "Give the whole file that does not end in .pub, with its line breaks.";
    throw badInput("ssh-key", "is not a private key", hint);
  }
  const directory = Deno.makeTempDirSync({ dir: Deno.env.get("RUNNER_TEMP"), prefix: "gitsnap-" });
  held.defer(() => Deno.removeSync(directory, { recursive: true }));
  /** Returns the path as ssh's config spells it. ssh refuses a key with CRLF or no last newline. */
  const write = (name: string, content: string[]) => {
    const path = join(directory, name);
    Deno.writeTextFileSync(path, `${content.join("\n")}\n`, { mode: 0o600 });
    return `"${path.replaceAll("\\", "/").replaceAll("%", "%%")}"`;
  };
  const options = {
    IdentityFile: write("key", key),
    IdentitiesOnly: "yes",
    IdentityAgent: "none",
    ControlPath: "none",
    StrictHostKeyChecking: "yes",
    UpdateHostKeys: "no",
    ...hosts.length > 0
      ? { UserKnownHostsFile: write("known_hosts", hosts), GlobalKnownHostsFile: "/dev/null" }
      : { UserKnownHostsFile: `${write("known_hosts", [GITHUB_HOST_KEY])} ~/.ssh/known_hosts` },
  };
  const words = Object.entries(options).map((pair) => `-o ${quoteForShell(pair.join("="))}`);
  return { GIT_SSH_COMMAND: `ssh ${words.join(" ")}`, GIT_SSH_VARIANT: "ssh" };
}

/** With a deploy key, the SSH form of an HTTP URL. Otherwise `url` itself. */
export function urlForKey(url: string): string {
  const parsed = input("ssh-key") ? parseRemoteUrl(url) : undefined;
  if (parsed?.kind !== "http") return url;
  const { hostname, pathname } = new URL(parsed.base);
  return `ssh://git@${hostname}${pathname}`;
}
