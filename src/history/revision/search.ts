import { GitsnapError } from "../../base/error.ts";
import type { Oid } from "../../format/hash.ts";
import { compileRegex } from "../../format/pattern/posix_regex.ts";
import type { Repository } from "../../store/repository.ts";
import { CommitCache } from "../walk/commit_cache.ts";
import { Walk } from "../walk/walk.ts";

/** The newest commit whose message matches, from `start` or else from any ref. `!-` negates. */
export async function searchMessages(repo: Repository, text: string, start?: Oid): Promise<Oid> {
  const isNegated = text.startsWith("!-");
  const pattern = compileRegex(text.replace(/^!-|^!(?=!)/, ""), { syntax: "extended" });
  const commitCache = CommitCache.of(repo);
  for await (
    const { oid } of new Walk(commitCache, { include: start ? [start] : await allTips(repo) })
  ) {
    if (pattern.test((await commitCache.read(oid)).message) !== isNegated) return oid;
  }
  throw new GitsnapError("bad_revision", `no commit message matches '${text}'`, {
    hint: "The text is an extended regular expression, and letter case counts.",
  });
}

function allTips({ refs, objects }: Repository): Promise<Oid[]> {
  const named = refs.list().map(({ oid }) => oid).reverse();
  return objects.commitsAmong([refs.oid("HEAD") ?? [], named].flat());
}
