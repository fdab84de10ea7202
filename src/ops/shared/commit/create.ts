import { GitsnapError, unsupported } from "../../../base/error.ts";
import { decodeText, isAscii, namesUtf8 } from "../../../base/text.ts";
import type { Oid } from "../../../format/hash.ts";
import { type Commit, encodeCommit } from "../../../format/object/commit.ts";
import { decodeDeclaredEncoding } from "../../../format/object/commit_encoding.ts";
import type { Header } from "../../../format/object/headers.ts";
import type { Identity } from "../../../format/object/identity.ts";
import { withoutSignature } from "../../../format/object/tag.ts";
import type { Settings } from "../../../store/config/config.ts";
import { resolveIdentity } from "../../../store/identity.ts";
import type { Objects } from "../../../store/objects/objects.ts";
import type { Repository } from "../../../store/repository.ts";

export interface NewCommit {
  tree: Oid;
  parents: readonly Oid[];
  /** Stored as it is: clean it first. */
  message: string;
  /** Overrides the configured author, part by part. */
  author?: Partial<Identity>;
  /** Overrides the configured committer, part by part. */
  committer?: Partial<Identity>;
  /** Whether to sign, or with which key. By default as `commit.gpgSign` and the environment ask. */
  sign?: boolean | string;
  extraHeaders?: readonly Header[];
}

/** Stores a commit, with the configured identity, encoding and signature. No ref moves. */
export async function createCommit(
  settings: Settings,
  objects: Objects,
  { tree, parents, message, author, committer, sign, extraHeaders = [] }: NewCommit,
): Promise<Commit & { oid: Oid }> {
  const { context, config } = settings;
  refuseNul(message);
  const encoding = commitEncoding(settings);
  const commit: Commit = {
    tree,
    parents: [...parents],
    author: resolveIdentity(settings, "author", author),
    committer: resolveIdentity(settings, "committer", committer),
    extraHeaders: encoding ? [["encoding", encoding], ...extraHeaders] : [...extraHeaders],
    message,
  };
  if (!encoding) repairUtf8(settings, commit);
  if (sign ?? (context.env.GITSNAP_SIGNING_KEY || config.boolean("commit.gpgSign"))) {
    const signing = await import("../../../store/signature/sign.ts");
    const key = typeof sign === "string" ? sign : undefined;
    const signature = await signing.sign(settings, encodeCommit(commit), key);
    const header = objects.hash.name === "sha1" ? "gpgsig" : `gpgsig-${objects.hash.name}`;
    commit.extraHeaders.push([header, signature.replace(/\n$/, "")]);
  }
  return { oid: await objects.write("commit", encodeCommit(commit)), ...commit };
}

/** An old commit's author and message, in the encoding that new commits declare. */
export function reusableParts(settings: Settings, old: Commit): Pick<Commit, "author" | "message"> {
  const wanted = commitEncoding(settings);
  const decoded = wanted ? old : decodeDeclaredEncoding(old);
  const { author, message } = decoded;
  const declared = old.extraHeaders.find(([name]) => name === "encoding")?.[1];
  const [from, to] = [declared, wanted].map((encoding) => encoding?.toUpperCase() ?? "UTF-8");
  if (from === to || decoded !== old || isAscii(author.name + message)) return { author, message };
  throw unsupported(`converting a commit message from ${from} to ${to}`);
}

export function refuseNul(message: string): void {
  if (!message.includes("\0")) return;
  throw new GitsnapError("invalid_argument", "a message cannot hold a NUL byte", {
    hint: "If it comes from a file, save that as UTF-8 text.",
  });
}

/** The value of a new commit's `encoding` header; absent for UTF-8, which needs none. */
function commitEncoding({ config }: Settings): string | undefined {
  const encoding = config.string("i18n.commitEncoding");
  return encoding === undefined || namesUtf8(encoding) ? undefined : encoding;
}

/** Git takes each byte that is not UTF-8 for Latin-1, and stores that character. */
function repairUtf8({ context }: Settings, commit: Commit): void {
  const { author, committer } = commit;
  const texts = [commit.message, author.name, author.email, committer.name, committer.email];
  if (texts.every((text) => text.isWellFormed())) return;
  const repair = (text: string) =>
    text.replace(/[\udc80-\udcff]/gu, (byte) => String.fromCharCode(byte.charCodeAt(0) & 0xff));
  commit.message = repair(commit.message);
  for (const person of [author, committer]) {
    person.name = repair(person.name);
    person.email = repair(person.email);
  }
  context.notice(
    "warning",
    "the message or a name is not UTF-8, and was read as Latin-1.\n" +
      "Amend it, or set i18n.commitEncoding to the encoding that your project uses.",
  );
}

/** A merge keeps a copy of each signed tag that it merges, so that the signature outlives the tag. */
export async function mergeTagHeaders({ objects }: Repository, merged: Oid[]): Promise<Header[]> {
  const headers: Header[] = [];
  for (const oid of merged) {
    const { type, data } = await objects.read(oid);
    const text = type === "tag" ? decodeText(data) : "";
    if (withoutSignature(text) !== text) headers.push(["mergetag", text.replace(/\n$/, "")]);
  }
  return headers;
}
