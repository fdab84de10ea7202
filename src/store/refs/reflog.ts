/** Which changes of refs are logged (`core.logAllRefUpdates`), and what an entry says. */
import { maskLogins } from "../../base/mask.ts";
import type { Oid } from "../../format/hash.ts";
import type { ReflogEntry } from "../../format/refs/reflog.ts";
import { reflogIdentity } from "../identity.ts";
import type { Repository } from "../repository.ts";

interface LoggedChange {
  from: Oid | undefined;
  to: Oid;
  message: string;
}

/** Records a change in the ref's reflog, if the ref has one or should. */
export function appendReflog(repo: Repository, name: string, change: LoggedChange): void {
  if (!startsReflog(repo, name) && !repo.refs.hasLog(name)) return;
  repo.refs.backend.appendLog(name, reflogEntry(repo, change));
}

export function reflogEntry(repo: Repository, change: LoggedChange): ReflogEntry {
  const { from = repo.hash.zeroOid, to, message } = change;
  return { from, to, committer: reflogIdentity(repo), message: maskLogins(message) };
}

/** Fails on the settings that `appendReflog` would fail on. */
export function checkReflogSettings(repo: Repository): void {
  if (startsReflog(repo, "HEAD")) reflogIdentity(repo);
}

/** Whether a change of the ref is logged even if the ref has no reflog yet. */
export function startsReflog({ config, isBare }: Repository, name: string): boolean {
  const setting = config.choice("core.logAllRefUpdates", ["true", "false", "always"]) ??
    `${!isBare}`;
  if (setting === "always") return true;
  return setting === "true" && /^(HEAD$|refs\/(heads|remotes|notes)\/)/.test(name);
}
