/** `commit --dry-run`: the status that a commit would be made from. */
import { readIndex } from "../store/index/io.ts";
import type { Oid } from "../format/hash.ts";
import type { Repository } from "../store/repository.ts";
import { checkCommit, type CommitOptions } from "./commit.ts";
import { CommitContent } from "./shared/commit/content.ts";
import { type Status, statusOf, type StatusOptions } from "./status.ts";

/** Options of {@linkcode previewCommit}. */
export interface PreviewCommitOptions
  extends
    Pick<CommitOptions, "all" | "only" | "amend" | "fixup">,
    Pick<StatusOptions, "untracked"> {}

/** Tells what `commit` would record: those files are `staged`. It stages nothing and runs no hook. */
export function previewCommit(
  repo: Repository,
  options: PreviewCommitOptions = {},
): Promise<Status> {
  return withPreview(repo, options, (status) => status);
}

/** As `previewCommit`. The index file that holds the commit's files lasts while `use` runs. */
export async function withPreview<Result>(
  repo: Repository,
  given: PreviewCommitOptions,
  use: (status: Status, indexFile: string | undefined) => Result | Promise<Result>,
): Promise<Result> {
  const { options, basis: { head } } = await checkCommit(repo, given);
  using content = options.all || options.only
    ? await CommitContent.prepare(repo, head, options)
    : undefined;
  const indexFile = await content?.indexFile();
  const [index, base] = [await readIndex(repo, indexFile), await baseOfCommit(repo, options.amend)];
  return await use(await statusOf(repo, index, base, { untracked: given.untracked }), indexFile);
}

/** The commit that the new one's changes are against. */
export async function baseOfCommit(
  { refs, objects }: Repository,
  isAmending: boolean | undefined,
): Promise<Oid | undefined> {
  const head = refs.head().oid;
  const [parent] = head && isAmending ? (await objects.readCommit(head)).parents : [head];
  return parent && objects.has(parent) ? parent : undefined;
}
