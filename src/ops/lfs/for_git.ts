/** The filter and the hook that `installLfs` has git run where git-lfs is not installed. */
import { type Chunks, collectBytes } from "../../base/bytes.ts";
import { MAX_POINTER_SIZE, parsePointer } from "../../format/lfs/pointer.ts";
import { REMOTES } from "../../format/refs/name.ts";
import { listObjects } from "../../history/reach/list_objects.ts";
import { resolveRemote } from "../../store/config/remotes.ts";
import type { Repository } from "../../store/repository.ts";
import { readShallow } from "../../store/shallow.ts";
import { Spool } from "../../system/spool.ts";
import { LfsFilter } from "../../worktree/lfs/filter.ts";
import { uploadForPush } from "../shared/lfs/upload.ts";

export async function* filterForGit(
  repo: Repository,
  direction: "clean" | "smudge" | "skip",
  path: string,
  input: Chunks,
): AsyncGenerator<Uint8Array> {
  const filter = new LfsFilter({ repo, context: repo.context, config: repo.config });
  using spool = new Spool(repo.context, repo.objects.directory);
  const content = await spool.add(input);
  if (direction === "clean") return yield* filter.clean({ path, isStored: true }, content);
  const pointer = direction === "smudge" && content.size <= MAX_POINTER_SIZE &&
    parsePointer(await collectBytes(content.read()));
  if (pointer) await filter.prepareObjects(repo, [{ ...pointer, path }]);
  yield* filter.smudge({ path }, content);
}

/** `updates` is the hook's input: `<local ref> <new id> <remote ref> <old id>` on each line. */
export async function prePushForGit(
  repo: Repository,
  target: string,
  url: string,
  updates: string,
): Promise<void> {
  const { objects, context, hash } = repo;
  const lines = [...updates.matchAll(/ (\w+) (\S+) (\w+)$/gm)];
  const ids = (column: number) =>
    lines.map((line) => line[column]).filter((oid) => hash.isOid(oid) && oid !== hash.zeroOid);
  const { name: remote } = resolveRemote(repo.config, target);
  const tracked = remote === undefined ? [] : repo.refs.list(`${REMOTES}${remote}/`);
  const known = [...ids(3), ...tracked.map(({ oid }) => oid)];
  const shallow = readShallow(repo);
  const listed = await listObjects(context, objects, { tips: ids(1), known, shallow });
  await uploadForPush(repo, { url, remote, ref: lines[0]?.[2] }, listed);
}
