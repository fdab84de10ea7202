/** A real `sshd` on loopback, which lets the current user in with a key made for the test. */
import type { Dir } from "./sandbox.ts";

const SSHD = "/usr/sbin/sshd";

/** For `ignore` in a test's definition, so that it is reported as skipped. */
export const LACKS_SSHD = (() => {
  try {
    return !Deno.statSync(SSHD).isFile;
  } catch {
    return true;
  }
})();

/**
 * Hold it with `await using`. `command` is for `GIT_SSH_COMMAND`, and under it the host `testhost`
 * is this server too. `url(path)` names a repository by its absolute path.
 */
export async function startSshd(box: Dir) {
  const dir = box.dir("sshd");
  const listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const { port } = listener.addr;
  await dir.sh(`
    for key in host client stranger; do ssh-keygen -q -t ed25519 -N '' -f $key; done
    echo "[127.0.0.1]:${port} $(cat host.pub)" > known_hosts
    # Run by root, sshd wants the directory that its service would have made.
    [ "$(id -u)" != 0 ] || mkdir -p /run/sshd
  `);
  dir.write({
    sshd_config: `ListenAddress 127.0.0.1:${port}
      HostKey ${dir.join("host")}
      AuthorizedKeysFile ${dir.join("client.pub")}
      PidFile none
      StrictModes no
      AcceptEnv GIT_PROTOCOL
      SetEnv HOME=${box.env.HOME} GIT_CONFIG_NOSYSTEM=1
      PasswordAuthentication no
      KbdInteractiveAuthentication no
      KexAlgorithms curve25519-sha256\n`,
    ssh_config: `HostName 127.0.0.1
      UserKnownHostsFile ${dir.join("known_hosts")}
      IdentitiesOnly yes
      Host testhost
      Port ${port}\n`,
  });
  listener.close();
  const child = new Deno.Command(SSHD, {
    args: ["-D", "-e", "-f", dir.join("sshd_config")],
    stdin: "null",
    stderr: "piped",
  }).spawn();
  const { promise: isListening, resolve, reject } = Promise.withResolvers();
  const logging = (async () => {
    let log = "";
    for await (const text of child.stderr.pipeThrough(new TextDecoderStream())) {
      if ((log += text).includes("Server listening")) resolve();
    }
    reject(new Error(`sshd did not start:\n${log}`));
  })();
  await isListening;
  const commandWithKey = (key) => `ssh -F ${dir.join("ssh_config")} -i ${dir.join(key)}`;
  return {
    dir,
    command: commandWithKey("client"),
    strangerCommand: commandWithKey("stranger"),
    url: (path) => `ssh://127.0.0.1:${port}${path}`,
    async [Symbol.asyncDispose]() {
      child.kill();
      await Promise.all([child.status, logging]);
    },
  };
}
