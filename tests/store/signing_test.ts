import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { Sandbox } from "../support/sandbox.ts";

const KEYS = `
  ssh-keygen -qt ed25519 -N '' -f ../ed25519; ssh-keygen -qt ecdsa -N '' -f ../ecdsa
  sed 's/^/* /' ../*.pub > ../signers; git config gpg.ssh.allowedSignersFile "$PWD/../signers"`;
const COMMIT = ["commit", "--allow-empty", "-mx"];

for (const format of ["sha1", "sha256"]) {
  Deno.test(`an Ed25519 key gives git's very signatures in ${format}, with no program`, async () => {
    using box = new Sandbox();
    const repo = await box.repo(
      `${KEYS}; git config gpg.format ssh; git config user.signingKey ../ed25519.pub`,
      { flags: `--object-format=${format}` },
    );
    const twin = await repo.copy("twin");
    for (const args of [[...COMMIT, "-S"], ["-c", "tag.gpgSign=true", "tag", "-mx", "v1"]]) {
      await repo.withEnv({ PATH: "" }).gitsnap(...args);
      await twin.git(...args);
    }
    assertEquals(await repo.state(), await twin.state());
    await repo.sh("git verify-commit HEAD; git verify-tag v1");
    await repo.sameEffect("commit", "--amend", "--allow-empty", "--no-edit");
  });
}

Deno.test("GITSNAP_SIGNING_KEY asks for signing, as text or as a path", async () => {
  using box = new Sandbox();
  const repo = await box.repo(KEYS);
  const text = box.read("ed25519");
  const mangled = ["\r\n", " ", "\\n"].map((lineEnd) => text.replaceAll("\n", lineEnd));
  for (const key of [text, ...mangled, box.join("ed25519"), box.join("ecdsa")]) {
    const signer = repo.withEnv({ GITSNAP_SIGNING_KEY: key });
    await signer.gitsnap(...COMMIT);
    await signer.gitsnap("tag", "-fmx", "v1");
    await repo.sh("git verify-commit HEAD; git verify-tag v1");
  }
  await repo.withEnv({ GITSNAP_SIGNING_KEY: text }).sameEffect(...COMMIT, "--no-gpg-sign");
});

Deno.test("signing that cannot be done fails, and never shows the key", async () => {
  using box = new Sandbox();
  const repo = await box.repo(KEYS);
  const lines = box.read("ed25519").split("\n");
  const before = await repo.state();
  for (
    const [key, ...config] of [
      [lines.toSpliced(3, 1).join("\n")],
      [lines.slice(1, -2).join("")],
      [box.read("ecdsa")],
      [undefined, "gpg.format=ssh"],
      [undefined, "gpg.format=ssh", `user.signingKey=${lines.join("\n")}`],
      [undefined, "gpg.format=ssh", "user.signingKey=absent"],
      [undefined, "gpg.program=absent-program"],
    ]
  ) {
    const { code, stdout } = await repo.withEnv({ GITSNAP_SIGNING_KEY: key })
      .tryGitsnap(...config.flatMap((setting) => ["-c", setting]), ...COMMIT, "-S", "--json");
    assertEquals([code, JSON.parse(stdout).error.code], [128, "signing_failed"]);
    assert(!stdout.includes(lines[1].slice(0, 20)), stdout);
  }
  assertEquals(await repo.state(), before);
});

Deno.test("gpg is called as git calls it", async () => {
  using box = new Sandbox();
  box.write({
    gpg: `#!/bin/sh
      printf '\\n[GNUPG:] SIG_CREATED \\n' >&2
      printf -- '-----BEGIN PGP SIGNATURE-----\\r\\n\\r\\n%s\\r\\n' "$* $(cksum)"`,
  });
  const repo = await box.repo(`chmod +x ../gpg; git config gpg.program ${box.join("gpg")}`);
  await repo.sameEffect("-c", "commit.gpgSign=true", ...COMMIT);
  await repo.sameEffect("tag", "-u", "ABCD", "-mx", "v1");
  assertStringIncludes(await repo.git("cat-file", "-p", "v1"), "-bsau ABCD");
});

Deno.test("git verifies what the real gpg has signed", async () => {
  using box = new Sandbox();
  const repo = await box.repo();
  try {
    await repo.sh(
      "gpg --batch --passphrase '' --quick-gen-key 'Test Committer <committer@example.com>' ed25519",
    );
    await repo.gitsnap(...COMMIT, "-S");
    await repo.gitsnap("tag", "-sm", "Signed", "v1");
    const verdicts = await repo.sh("git verify-commit HEAD 2>&1; git verify-tag v1 2>&1");
    assertEquals(verdicts.match(/Good signature/g).length, 2);
  } finally {
    // Its home is the sandbox's, so this ends only the agent that the test started.
    await repo.sh("gpgconf --kill gpg-agent");
  }
});
