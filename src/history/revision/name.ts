/** The first part of a revision: an id, a ref, a reflog entry, or what `describe` prints. */
import { GitsnapError, hasCode } from "../../base/error.ts";
import type { Oid } from "../../format/hash.ts";
import type { ObjectType } from "../../format/object/object.ts";
import { displayRefName } from "../../format/refs/name.ts";
import type { Repository } from "../../store/repository.ts";
import { MIN_SHORT_ID, ShortIds } from "../../store/objects/abbrev.ts";
import { peelTo } from "./peel.ts";
import { expandRefShorthand, findRef } from "./ref_lookup.ts";

export async function resolveName(
  repo: Repository,
  text: string,
  wanted: ObjectType | undefined,
): Promise<Oid> {
  const [, refName, selector] = /^(.*)@\{(?!-|(?:u|upstream|push)\}$)([^{}]+)\}$/is.exec(text) ??
    [];
  if (selector !== undefined) {
    return (await import("./reflog.ts")).findInReflog(repo, refName, selector);
  }
  const name = await expandRefShorthand(repo, text);
  if (repo.hash.isOid(name.toLowerCase())) return name.toLowerCase();
  const described = /.-g([0-9a-f]+)$/i.exec(name)?.[1];
  const oid = findRef(repo, name)?.oid ??
    await findByShortId(repo, described ?? name, described ? "commit" : wanted);
  if (oid) return oid;
  if (name !== "HEAD") throw unknownRevision(text);
  const branch = displayRefName(repo.refs.resolve("HEAD").name);
  throw new GitsnapError(
    "no_commits",
    `your current branch '${branch}' does not have any commits yet`,
    {
      hint: "Make the first with 'gitsnap commit'.",
    },
  );
}

export function unknownRevision(
  text: string,
  hint = "Give a branch, a tag or an id. 'gitsnap show-ref' lists the names.",
): GitsnapError {
  return new GitsnapError("bad_revision", `unknown revision '${text}'`, {
    hint,
    data: { revision: text },
  });
}

async function findByShortId(
  repo: Repository,
  prefix: string,
  wanted: ObjectType | undefined,
): Promise<Oid | undefined> {
  if (prefix.length < MIN_SHORT_ID || !/^[0-9a-f]+$/i.test(prefix)) return undefined;
  const ids = new ShortIds(repo);
  const all = ids.matching(prefix.toLowerCase());
  if (all.length <= 1) return all[0];
  const fitting: Oid[] = [];
  for (const oid of all) if (wanted && await leadsTo(repo, oid, wanted)) fitting.push(oid);
  if (fitting.length === 1) return fitting[0];

  const candidates = fitting.length > 0 ? fitting : all;
  const lines = ["The candidates are:"];
  for (const oid of candidates) lines.push(`  ${ids.shorten(oid)} ${await summarize(repo, oid)}`);
  throw new GitsnapError("ambiguous_revision", `short object ID ${prefix} is ambiguous`, {
    hint: lines.join("\n"),
    data: { revision: prefix, candidates },
  });
}

function leadsTo(repo: Repository, oid: Oid, type: ObjectType): Promise<boolean> {
  return peelTo(repo, oid, type, oid).then(() => true, (error) => {
    if (hasCode(error, "bad_revision")) return false;
    throw error;
  });
}

async function summarize({ objects }: Repository, oid: Oid): Promise<string> {
  const { type } = await objects.info(oid);
  if (type === "tag") return `tag ${(await objects.readTag(oid)).name}`;
  if (type !== "commit") return type;
  const { subjectOf } = await import("../../format/object/message.ts");
  return `commit ${subjectOf((await objects.readCommit(oid)).message)}`;
}
