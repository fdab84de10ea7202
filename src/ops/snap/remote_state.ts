/** The remote as one attempt found it, and the questions that a snap asks of it. */
import { GitsnapError } from "../../base/error.ts";
import type { Oid } from "../../format/hash.ts";
import { BRANCHES, TAGS } from "../../format/refs/name.ts";
import { isAncestor } from "../../history/walk/ancestry.ts";
import { CommitCache } from "../../history/walk/commit_cache.ts";
import { download } from "../../remote/fetch/download.ts";
import { isAncestorOnRemote } from "../../remote/fetch/remote_ancestry.ts";
import { openPackSource, type PackSource } from "../../remote/fetch/source.ts";
import { promisorRemotes } from "../../store/config/remotes.ts";
import { autoConsolidate } from "../../store/pack/consolidate.ts";
import type { Ref } from "../../store/refs/refs.ts";
import { readShallow } from "../../store/shallow.ts";
import { connectOptions } from "../shared/push/remote.ts";
import type { SnapJob } from "./job.ts";
import { isSameLocation } from "./location.ts";

export class RemoteState {
  /** The remote's branches and tags. */
  readonly refs: ReadonlyMap<string, Oid>;
  /** Where the target branch is; absent when it does not exist. */
  readonly tip: Oid | undefined;
  readonly #job: SnapJob;

  constructor(job: SnapJob, refs: readonly Ref[]) {
    this.#job = job;
    this.refs = new Map(
      refs.filter(({ name }) => name.startsWith(BRANCHES) || name.startsWith(TAGS))
        .map(({ name, oid }) => [name, oid]),
    );
    this.tip = this.refs.get(job.target.ref);
  }

  /** Reads the refs as a fetch does, which takes no right to push. */
  static async read(job: SnapJob, url = job.target.url): Promise<RemoteState> {
    return new RemoteState(job, await listRefs(job, [BRANCHES, TAGS], url));
  }

  get branchTips(): Oid[] {
    return [...this.refs].filter(([name]) => name.startsWith(BRANCHES)).map(([, oid]) => oid);
  }

  /** Fetches `commit` from the remote, without moving any ref. */
  async download(commit: Oid): Promise<void> {
    const { repo, target: { remote, lastSeen } } = this.#job;
    const isLocal = repo.objects.has(commit);
    if (isLocal && (commit === lastSeen || commit === this.#job.start)) return;
    // In a depth-1 checkout of something else, a plain fetch would bring the branch's whole history.
    const staysShallow = !isLocal && !lastSeen && readShallow(repo).has(this.#job.start ?? "");
    const isPromisor = promisorRemotes(repo.config).includes(remote.name ?? "");
    await using source = await open(this.#job);
    await download(repo, source, {
      wants: [commit],
      advertised: new Set(this.refs.values()),
      deepen: staysShallow ? { depth: 1 } : undefined,
      isPromisor,
      filter: isPromisor && source.canFilter
        ? repo.config.string(`remote.${remote.name}.partialCloneFilter`)
        : undefined,
    });
    if (!this.#job.options.dryRun) await autoConsolidate(repo);
  }

  /**
   * Whether `commit` is reachable from `tips`. If the local history cannot tell, the remote is
   * asked.
   */
  async reaches(tips: readonly Oid[], commit: Oid): Promise<boolean> {
    const { repo } = this.#job;
    const localTips = await repo.objects.commitsAmong(tips);
    if (repo.objects.has(commit) && await isAncestor(CommitCache.of(repo), commit, localTips)) {
      return true;
    }
    if (tips.length === 0 || (localTips.length === tips.length && readShallow(repo).size === 0)) {
      return false;
    }
    await using source = await open(this.#job);
    return await isAncestorOnRemote(repo.context, source, commit, [...new Set(tips)]);
  }

  /** Whether `commit` is reachable from any branch or tag of the remote. */
  async has(commit: Oid): Promise<boolean> {
    const named = await this.#job.repo.objects.commitsAmong(this.refs.values());
    return await this.reaches([...new Set([...named, ...this.branchTips])], commit);
  }

  /** Whether the remote's `url` leads to the same repository as its `pushurl`. */
  async isAlsoAtFetchUrl(): Promise<boolean> {
    const { repo, target: { url, fetchUrl } } = this.#job;
    if (isSameLocation(repo, url, fetchUrl)) return true;
    try {
      // The login that was given is for the push URL alone.
      const other = await RemoteState.read({ ...this.#job, options: {} }, fetchUrl);
      return other.branchTips.sort().join() === this.branchTips.sort().join();
    } catch (error) {
      await repo.context.checkpoint();
      if (error instanceof GitsnapError) return true;
      throw error;
    }
  }
}

export async function listRefs(job: SnapJob, prefixes: string[], url?: string): Promise<Ref[]> {
  await using source = await open(job, url);
  return (await source.listRefs(prefixes)).refs;
}

function open({ repo, target, options }: SnapJob, url = target.url): Promise<PackSource> {
  return openPackSource(repo, url, connectOptions(repo, target.remote, options));
}
