import { join, resolve } from "@std/path";
import { Mailmap } from "../format/object/mailmap.ts";
import { decodeTextFile } from "../format/text_file.ts";
import type { Repository } from "../store/repository.ts";
import { lstat, readUserText } from "../system/files.ts";
import { findRevision } from "./revision/resolve.ts";

/** The worktree's `.mailmap`, then `mailmap.blob` (in a bare repository HEAD's), then `mailmap.file`. */
export async function readMailmap(repo: Repository): Promise<Mailmap> {
  const { config, context, isBare, objects, worktree } = repo;
  const own = worktree && join(worktree, ".mailmap");
  const blobName = config.string("mailmap.blob") ?? (isBare ? "HEAD:.mailmap" : undefined);
  const blob = blobName && await findRevision(repo, blobName);
  const file = config.path("mailmap.file");
  const texts = [
    // A symlink that came with a clone could lead to any file on this machine.
    own && lstat(own)?.isFile ? readUserText(own, context) : undefined,
    blob && decodeTextFile(await objects.readBlob(blob), blobName, context),
    file && readUserText(resolve(worktree ?? context.cwd, file), context),
  ];
  return new Mailmap(texts.join("\n"));
}
