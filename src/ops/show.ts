import type { Oid } from "../format/hash.ts";
import type { Identity } from "../format/object/identity.ts";
import { type FileMode, isRegularFile, Mode } from "../format/object/tree.ts";
import { resolveObject } from "../history/revision/resolve.ts";
import type { Repository } from "../store/repository.ts";
import { catFile, type StoredObject } from "./cat_file.ts";
import { EntryReader } from "./shared/log/entries.ts";
import { logEntries } from "./shared/log/listing.ts";
import { commitTips, resolveTips } from "./shared/log/tips.ts";
import type { CommitDetails, LogEntry } from "./shared/log/types.ts";

/** Options of {@linkcode show}. */
export interface ShowOptions extends CommitDetails {
  /** The objects, or a range of commits. By default `HEAD`. */
  revisions?: readonly string[];
  /** Only the commits, and the parts of their diffs, that concern these paths. */
  paths?: readonly string[];
  /** Gives a blob that is named as `<commit>:<path>` as its `textconv` program prints it. */
  textconv?: boolean;
}

/** An annotated tag. The object that it names comes next. */
export interface ShownTag {
  /** Always `"tag"`. */
  type: "tag";
  /** Its own id. */
  oid: Oid;
  /** The name that it was made with. */
  name: string;
  /** Who made it, and when; absent from the oldest tags. */
  tagger?: Identity;
  /** Its message, and any signature. */
  message: string;
}

/** A directory. */
export interface ShownTree {
  /** Always `"tree"`. */
  type: "tree";
  /** Its id. */
  oid: Oid;
  /** The revision that named it. */
  name: string;
  /** What it holds. */
  entries: { name: string; mode: FileMode; oid: Oid }[];
}

/** An object of any type. */
export type ShownObject =
  | LogEntry & { type: "commit" }
  | StoredObject & { type: "blob" }
  | ShownTag
  | ShownTree;

/** Reads objects for people to look at, in the order named. */
export async function* show(
  repo: Repository,
  options: ShowOptions = {},
): AsyncGenerator<ShownObject> {
  const reader = await EntryReader.open(repo, {
    ...options,
    mergeDiff: options.mergeDiff ?? "combined",
  });
  const tips = await resolveTips(repo, reader.commitCache, options.revisions);

  async function* commits(from: typeof tips): AsyncGenerator<ShownObject> {
    for await (const entry of logEntries(repo, reader, from, { ...options, noWalk: true })) {
      yield { type: "commit", ...entry };
    }
  }

  if (tips.some(({ excluded }) => excluded)) return yield* commits(await commitTips(repo, tips));
  const shownCommits = new Set<Oid>();
  for (const { name, oid: named } of tips) {
    let object = await catFile(repo, { object: named });
    for (let depth = 1; object.type === "tag"; depth++) {
      const tag = await repo.objects.readTag(object.oid, depth);
      const { object: target, name, tagger, message } = tag;
      yield {
        type: "tag",
        oid: object.oid,
        name,
        tagger: tagger && reader.mailmap.apply(tagger),
        message,
      };
      object = await catFile(repo, { object: target });
    }
    const { type, oid } = object;
    if (type === "blob") yield { ...object, ...options.textconv && await asText(repo, name), type };
    else if (type === "tree") yield { type, oid, name, entries: await repo.objects.readTree(oid) };
    else if (!shownCommits.has(oid)) yield* commits([{ oid, name }]);
    shownCommits.add(oid);
  }
}

/** The size and content of a blob's text, if its path has a `textconv` program. */
async function asText(repo: Repository, name: string): Promise<Partial<StoredObject>> {
  const { oid, path, mode = Mode.file } = await resolveObject(repo, name);
  if (path === undefined || !isRegularFile(mode)) return {};
  const { DiffDrivers } = await import("./shared/diff/drivers.ts");
  const { Attributes } = await import("../worktree/rules/attributes.ts");
  const { Index } = await import("../store/index/index.ts");
  const drivers = new DiffDrivers(repo, Attributes.inRepository(repo, new Index()));
  const text = await drivers.convertToText(await drivers.of(path), repo.objects, {
    path,
    mode,
    oid,
  });
  return text ? { size: text.length, content: () => ReadableStream.from([text]) } : {};
}
