/**
 * What action.yml runs: `publish` or `snap`. In action/, start.sh finds a Deno, inputs.ts reads the
 * inputs, deploy_key.ts sets up SSH, and report.ts tells the runner what happened.
 *
 * @module
 */
import { resolve } from "@std/path";
import { toGitsnapError } from "../src/base/error.ts";
import { snapSummary, summaryOf } from "../src/cli/remote/publish_text.ts";
import { open } from "../src/ops/open.ts";
import { publish } from "../src/ops/publish.ts";
import type { PublishOptions } from "../src/ops/publish/types.ts";
import { choosePushRemote, onlyPushUrl } from "../src/ops/shared/push/remote.ts";
import { snap } from "../src/ops/snap.ts";
import { isSameLocation } from "../src/ops/snap/location.ts";
import type { SnapOptions } from "../src/ops/snap/types.ts";
import type { ContextOptions } from "../src/system/context.ts";
import { installDeployKey, urlForKey } from "./action/deploy_key.ts";
import {
  badInput,
  chosenCommand,
  input,
  isOn,
  jobEnvironment,
  lines,
  person,
} from "./action/inputs.ts";
import { reportFailure, reportNotice, reportResult } from "./action/report.ts";

type SharedOptions = PublishOptions & SnapOptions & { dryRun: boolean };

const env = jobEnvironment();
const ownUrl = `${env.GITHUB_SERVER_URL}/${env.GITHUB_REPOSITORY}`;

function sharedOptions(held: DisposableStack): SharedOptions {
  const committer = person("committer");
  // A cancelled job gets SIGINT, after which the key and any lock must still be removed.
  const cancellation = new AbortController();
  Deno.addSignalListener("SIGINT", () => cancellation.abort());
  return {
    cwd: resolve(input("directory") ?? "."),
    env: {
      ...env,
      ...installDeployKey(held),
      ...committer && { GIT_COMMITTER_NAME: committer.name, GIT_COMMITTER_EMAIL: committer.email },
      GITSNAP_SIGNING_KEY: input("signing-key") ?? env.GITSNAP_SIGNING_KEY,
    },
    config: lines("config"),
    signal: cancellation.signal,
    onNotice: reportNotice,
    password: input("token"),
    branch: input("branch"),
    message: input("message"),
    author: person("author") ?? committer,
    allowEmpty: isOn("allow-empty"),
    tag: input("tag"),
    tagMessage: input("tag-message"),
    dryRun: isOn("dry-run"),
    strict: isOn("strict"),
  };
}

async function runPublish(shared: SharedOptions): Promise<void> {
  const [source, remove] = [input("source"), lines("remove")];
  if (!source && remove.length === 0) {
    throw badInput("source", "is missing", "To commit a checkout's changes, add 'command: snap'.");
  }
  const result = await publish(source ?? {}, urlForKey(input("url") ?? ownUrl), {
    ...shared,
    to: input("to"),
    delete: isOn("delete"),
    remove,
    keep: lines("keep"),
    maxDelete: input("max-delete"),
    exclude: lines("exclude"),
    dereference: isOn("dereference"),
    cname: input("cname"),
    nojekyll: isOn("nojekyll"),
    from: input("from"),
    reset: isOn("reset"),
    squash: isOn("squash"),
  });
  reportResult(result, summaryOf(result, shared.dryRun), shared.dryRun);
}

async function runSnap(shared: SharedOptions): Promise<void> {
  const init = isOn("init");
  const result = await snap(".", {
    ...shared,
    ...init ? { remote: urlForKey(input("url") ?? ownUrl) } : await checkoutTarget(shared),
    init,
    paths: lines("paths"),
    signoff: isOn("signoff"),
    noVerify: isOn("no-verify"),
  });
  reportResult(result, snapSummary(result, shared), shared.dryRun);
}

async function checkoutTarget(options: ContextOptions): Promise<SnapOptions> {
  using repo = await open(options.cwd!, options);
  const url = onlyPushUrl(choosePushRemote(repo, input("url")).remote);
  const needsBranch = !repo.refs.head().branch && isSameLocation(repo, url, ownUrl);
  return {
    remote: urlForKey(url) === url ? input("url") : urlForKey(url),
    branch: input("branch") ?? (needsBranch ? pullRequestBranch() : undefined),
  };
}

/** A fork's branch is not in this repository, and may have the name of one that is. */
function pullRequestBranch(): string | undefined {
  if (!env.GITHUB_HEAD_REF) return undefined;
  const event = env.GITHUB_EVENT_PATH && JSON.parse(Deno.readTextFileSync(env.GITHUB_EVENT_PATH));
  const head = event?.pull_request?.head;
  if (!head || head.repo?.full_name === env.GITHUB_REPOSITORY) return env.GITHUB_HEAD_REF;
  const hint = "Skip this step for forks, or name a branch of this repository.";
  throw badInput("branch", "is missing, and the pull request comes from a fork", hint);
}

try {
  using held = new DisposableStack();
  await (chosenCommand() === "snap" ? runSnap : runPublish)(sharedOptions(held));
} catch (thrown) {
  reportFailure(toGitsnapError(thrown));
  Deno.exitCode = 1;
}
