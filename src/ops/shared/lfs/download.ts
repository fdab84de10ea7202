import { GitsnapError } from "../../../base/error.ts";
import { downloadObjects, transferFailure } from "../../../remote/lfs/transfer.ts";
import type { ConfiguredRemote, LfsRemote } from "../../../remote/lfs/types.ts";
import type { Config, Settings } from "../../../store/config/config.ts";
import { defaultRemoteName, resolveRemote, upstreamOf } from "../../../store/config/remotes.ts";
import { type LfsObject, LfsStore } from "../../../store/lfs/store.ts";
import type { Repository } from "../../../store/repository.ts";

const WITHOUT_CONTENT = "Whoever committed the file can upload it with 'lfs push --all'. " +
  "With GIT_LFS_SKIP_SMUDGE=1 you get pointers instead.";

/** The remote of that name or URL. By default the branch's own, else `remote.lfsDefault`. */
export function chooseLfsRemote(repo: Repository, config: Config, given?: string): LfsRemote {
  const { branch } = repo.refs.head();
  const found = branch === undefined ? undefined : upstreamOf(repo, branch);
  const upstream = found?.remote === "." ? undefined : found;
  const target = given ?? upstream?.remote ?? config.string("remote.lfsDefault") ??
    defaultRemoteName(repo.config, undefined, "fetch");
  const { name, urls: [url] } = resolveRemote(repo.config, target);
  if (given === undefined && !name && target === "origin" && !config.string("lfs.url")) {
    throw new GitsnapError("remote_not_found", "there is no remote to download LFS objects from", {
      hint: "Add one with 'gitsnap remote add origin <url>', or set GIT_LFS_SKIP_SMUDGE=1.",
    });
  }
  return { url, remote: name, ref: upstream?.remoteRef ?? branch };
}

/** Objects that arrive are kept, even if others fail. */
export async function downloadIntoStore(
  repo: Repository,
  remote: ConfiguredRemote,
  objects: readonly LfsObject[],
  settings: Settings = repo,
): Promise<void> {
  const store = new LfsStore(repo);
  await downloadOrFail(settings, remote, objects, (content) => store.write(content));
}

/** `downloadObjects`, with one error for all the objects that did not come. */
export async function downloadOrFail(
  ...request: Parameters<typeof downloadObjects>
): Promise<void> {
  const failures = await downloadObjects(...request);
  if (failures.length > 0) throw transferFailure("download", failures, WITHOUT_CONTENT);
}
