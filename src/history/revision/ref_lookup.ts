/** From the names that people type to full ref names, and back. */
import { GitsnapError, hasCode } from "../../base/error.ts";
import { BRANCHES, refCandidates } from "../../format/refs/name.ts";
import { isAlwaysFile } from "../../store/refs/names.ts";
import type { Ref } from "../../store/refs/refs.ts";
import type { Repository } from "../../store/repository.ts";

/** Every ref that a short name may mean, the one that git prefers first. */
export function matchingRefs({ refs, context }: Repository, name: string): Ref[] {
  return refCandidates(name).flatMap((candidate) => {
    try {
      const { name: last, oid } = refs.resolve(candidate);
      if (oid === undefined) return [];
      return [
        last === candidate ? { name: candidate, oid } : { name: candidate, oid, target: last },
      ];
    } catch (error) {
      if (!hasCode(error, "corrupt") || candidate === "HEAD") throw error;
      if (!refs.backend.storesRefsApart && !isAlwaysFile(candidate)) throw error;
      // Outside refs/, a file such as COMMIT_EDITMSG or an empty FETCH_HEAD is simply no ref.
      if (candidate.includes("/")) {
        context.notice("warning", `ignoring ${candidate}: ${error.message}`);
      }
      return [];
    }
  });
}

/** The ref that `main`, `origin` or `heads/main` means. It warns when several could be meant. */
export function findRef(repo: Repository, name: string): Ref | undefined {
  const [ref, other] = matchingRefs(repo, name);
  if (other && (repo.config.boolean("core.warnAmbiguousRefs") ?? true)) {
    repo.context.notice("warning", `refname '${name}' is ambiguous.`);
  }
  return ref;
}

/** The shortest name that means this ref and no other or, unless `isStrict`, before any other. */
export function shortRefName(repo: Repository, fullName: string, { isStrict = true } = {}): string {
  const shorter = [/^refs\/(?:heads|tags|remotes)\/(.+)/, /^refs\/(.+)/]
    .map((pattern) => pattern.exec(fullName)?.[1]);
  const isUnambiguous = (name: string) =>
    matchingRefs(repo, name).slice(0, isStrict ? undefined : 1).every((ref) =>
      ref.name === fullName
    );
  return shorter.find((name) => name !== undefined && isUnambiguous(name)) ?? fullName;
}

/** Expands `-`, which to `switch`, `merge` and the like means what was checked out before. */
export function expandDash(text: string): string {
  return text === "-" ? "@{-1}" : text;
}

/** What was checked out `count` switches ago: a branch's short name, or a commit's id. */
function previousCheckout(repo: Repository, count: number): string | undefined {
  const left = repo.refs.log("HEAD")
    .flatMap(({ message }) => /^checkout: moving from (\S+) to /.exec(message)?.[1] ?? []);
  return count > 0 ? left.at(-count) : undefined;
}

/**
 * Spells out `@`, `@{-1}`, `[<branch>]@{upstream}` and `[<branch>]@{push}`; other text stays.
 * An earlier checkout comes back as `previousCheckout` gives it, the last two as full ref names.
 */
export async function expandRefShorthand(repo: Repository, text: string): Promise<string> {
  const [, branch, mark] = /^(.*)@\{(u|upstream|push)\}$/is.exec(text) ?? [];
  if (mark === undefined) return expandLocalShorthand(repo, text);
  const name = expandLocalShorthand(repo, branch || "HEAD");
  const ref = name === "HEAD" ? repo.refs.head().branch : BRANCHES + name;
  if (ref === undefined) {
    throw new GitsnapError("detached_head", "HEAD does not point to a branch", {
      hint: `Name one, as in 'main@{${mark}}'.`,
    });
  }
  const { trackedRef } = await import("./tracked_ref.ts");
  return trackedRef(repo, ref, mark.toLowerCase() === "push" ? "push" : "upstream");
}

function expandLocalShorthand(repo: Repository, text: string): string {
  if (text === "@") return "HEAD";
  const count = /^@\{-(\d+)\}$/.exec(text)?.[1];
  return (count && previousCheckout(repo, Number(count))) ?? text;
}
