import { maskLogins } from "../../base/mask.ts";
import { encodeText } from "../../base/text.ts";
import type { Oid } from "../../format/hash.ts";
import { encodeReflogEntry } from "../../format/refs/reflog.ts";
import { makingDirectory, removeEmptyTree, writeAll } from "../../system/files.ts";
import { share } from "../../system/sharing.ts";
import { openFile } from "../../system/syscalls.ts";
import { reflogIdentity } from "../identity.ts";
import type { Repository } from "../repository.ts";

interface LoggedChange {
  from: Oid | undefined;
  to: Oid;
  message: string;
  /** Start a log even where `core.logAllRefUpdates` would not. */
  create?: boolean;
  /** The caller knows that nothing is in the log's place. */
  isAbsent?: boolean;
}

/** Records a change in the ref's log, if it has one or should. The caller holds the ref's lock. */
export function appendReflog(
  repo: Repository,
  name: string,
  change: LoggedChange,
): void {
  const { from = repo.hash.zeroOid, to, create, isAbsent } = change;
  if (!create && !startsLog(repo, name) && (isAbsent || !repo.refs.hasLog(name))) return;
  const message = maskLogins(change.message);
  const line = encodeReflogEntry({ from, to, committer: reflogIdentity(repo), message });
  const path = repo.refs.logPath(name);
  if (!isAbsent) removeEmptyTree(path);
  using file = makingDirectory(path, () => openFile(path, { append: true, create: true }));
  const { size } = file.statSync();
  try {
    writeAll(file, encodeText(line));
  } catch (error) {
    // The next entry would run on from half a line, and be lost with it.
    file.truncateSync(size);
    throw error;
  }
  if (size === 0) share(path);
}

/** Fails on the settings that `appendReflog` would fail on. */
export function checkReflogSettings(repo: Repository): void {
  if (startsLog(repo, "HEAD")) reflogIdentity(repo);
}

function startsLog({ config, isBare }: Repository, name: string): boolean {
  const setting = config.choice("core.logAllRefUpdates", ["true", "false", "always"]) ??
    `${!isBare}`;
  if (setting === "always") return true;
  return setting === "true" && /^(HEAD$|refs\/(heads|remotes|notes)\/)/.test(name);
}
