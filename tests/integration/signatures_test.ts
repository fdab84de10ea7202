import { assertEquals, assertStringIncludes } from "@std/assert";
import { Sandbox } from "../support/sandbox.ts";
import { commandLines, sameOutcomes } from "../support/settings.ts";
import { GitServer } from "../support/server.ts";

function lacks(program) {
  return !new Deno.Command("sh", { args: ["-c", `command -v ${program}`] }).outputSync().success;
}

/** A commit and a tag that are signed, a forgery of each, and a merge of the tag. */
const SIGNED = `git commit -q --allow-empty -m plain; git tag start
  git switch -qc signed; git commit -qS --allow-empty -m signed; git tag -sm note good
  git branch forged $(git cat-file commit HEAD | sed s/^signed/forged/ | git hash-object -wt commit --stdin)
  git tag bad $(git cat-file tag good | sed s/^note/forged/ | git hash-object -wt tag --stdin)
  git tag -am note unsigned
  git switch -qc merged start; git merge -q --no-ff -m merge good; git switch -q main`;
const FORMAT = "--format=%G?|%GS|%GK|%GF|%GP|%GG";
const MERGES = { look: "git rev-parse HEAD", undo: "git reset -q --hard start" };

async function checkTrusted(repo) {
  for (
    const words of commandLines(`log ${FORMAT} signed forged
      log --format=%GT -1 signed
      log --show-signature --color merged forged
      -c log.showSignature log --oneline signed
      log --show-signature --graph --format=%s signed
      show --show-signature signed
      tag -v good
      tag -v bad good #exit=1
      tag -v unsigned start absent #exit=1`)
  ) await repo.same(...words);
  await sameOutcomes(
    repo,
    MERGES,
    `-c merge.verifySignatures merge signed
    merge --verify-signatures forged #exit=128
    -c merge.verifySignatures merge --no-verify-signatures forged`,
  );
  const [{ signature }] = JSON.parse(await repo.gitsnap("tag", "-v", "good", "--json"));
  assertEquals([signature.status, signature.ok], ["good", true]);
}

Deno.test("SSH signatures are checked as git does", { ignore: lacks("ssh-keygen") }, async () => {
  using box = new Sandbox();
  const repo = await box.repo(`ssh-keygen -qt ed25519 -N '' -f ../key; : > ../nobody
    echo "me@example.com $(cat ../key.pub)" > ../allowed
    echo "me@example.com valid-before=\\"20200101\\" $(cat ../key.pub)" > ../expired
    git config gpg.format ssh; git config user.signingKey ../key
    git config gpg.ssh.allowedSignersFile ../allowed\n${SIGNED}`);
  await checkTrusted(repo);
  for (
    const setting of [
      "gpg.ssh.allowedSignersFile=../nobody",
      "gpg.ssh.allowedSignersFile=../expired",
      "gpg.ssh.revocationFile=../key.pub",
      "gpg.minTrustLevel=ultimate",
    ]
  ) {
    await repo.same("-c", setting, "log", FORMAT, "signed");
    await repo.same("-c", setting, "tag", "-v", "good", "#exit=1");
    await repo.same("-c", setting, "merge", "--verify-signatures", "signed", "#exit=128");
  }
  const absent = await repo.gitsnap(
    "-c",
    "gpg.ssh.program=absent",
    "log",
    "--show-signature",
    "signed",
  );
  assertStringIncludes(absent, "cannot run 'absent'");
});

Deno.test("OpenPGP signatures are checked as git does", { ignore: lacks("gpg") }, async () => {
  using box = new Sandbox();
  try {
    const repo = await box.repo(`gpg -q --batch --passphrase '' \\
      --quick-generate-key 'Test Committer <committer@example.com>' ed25519 sign never
      gpg -q --check-trustdb\n${SIGNED}`);
    await checkTrusted(repo);
    const stranger = repo.withEnv({ GNUPGHOME: box.join("stranger") });
    await stranger.sh("mkdir -m 700 ../stranger; gpg -k");
    assertStringIncludes(await stranger.same("log", FORMAT, "signed"), "E|");
    await stranger.sh("GNUPGHOME= gpg --export | gpg -q --no-autostart --import");
    assertStringIncludes(await stranger.same("log", FORMAT, "signed"), "U|");
    await stranger.same("tag", "-v", "good");
    await stranger.same("merge", "--verify-signatures", "signed", "#exit=128");
  } finally {
    await box.exec(["gpgconf", "--kill", "gpg-agent"]);
  }
});

Deno.test("push.gpgSign signs a push where it can", { ignore: lacks("ssh-keygen") }, async () => {
  using box = new Sandbox();
  await using server = new GitServer(box);
  const remote = await server.repo("signed.git");
  const repo = await box.repo(`ssh-keygen -qt ed25519 -N '' -f ../key
    echo "me@example.com $(cat ../key.pub)" > ../allowed
    git config gpg.format ssh; git config user.signingKey ../key; git commit -q --allow-empty -m a`);
  const push = (mode, to) =>
    repo.tryGitsnap("-c", `push.gpgSign=${mode}`, "push", remote.url, `main:${to}`);
  assertEquals((await push("if-asked", "plain")).code, 0);
  assertStringIncludes((await push("true", "refused")).stderr, "push.gpgSign");

  remote.write({
    "hooks/post-receive": `#!/bin/sh
      echo $GIT_PUSH_CERT_STATUS $GIT_PUSH_CERT_SIGNER $GIT_PUSH_CERT_NONCE_STATUS > seen`,
  });
  await remote.sh(`chmod +x hooks/post-receive; git config receive.certNonceSeed seed
    git config receive.certNonceSlop 600; git config gpg.ssh.allowedSignersFile ${
    box.join("allowed")
  }`);
  assertEquals((await push("if-asked", "signed")).code, 0);
  assertEquals(remote.read("seen"), "G me@example.com OK\n");
});
