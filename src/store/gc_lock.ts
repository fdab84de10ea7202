/**
 * Two processes that replace packs at once can each remove the pack that the other relies on. So
 * the first to start writes `<process id> <host name>` to `gc.pid`, as `git gc` does.
 *
 * @module
 */
import { join } from "@std/path";
import { GitsnapError, hasCode } from "../base/error.ts";
import { onInterrupt } from "../system/cleanup.ts";
import { lstat, readText, remove } from "../system/files.ts";
import { LockFile } from "../system/pending_file.ts";
import { hostname, mayBeRunning, PROCESS_ID } from "../system/process.ts";
import type { Repository } from "./repository.ts";

/** A `gc.pid` of this age is ignored: its process id has likely been given to another program. */
const STALE_AFTER_MILLISECONDS = 24 * 60 * 60 * 1000;

/** Takes `gc.pid`, or fails with `locked` while another gc runs. Hold the result with `using`. */
export function lockForGc({ commonDir }: Repository): Disposable {
  const path = join(commonDir, "gc.pid");
  const host = hostname() ?? "unknown";
  using lock = LockFile.acquire(path);
  const [, pid, holderHost] = /^(\d+) (\S+)/.exec(readText(path) ?? "") ?? [];
  const age = Date.now() - (lstat(path)?.mtime?.getTime() ?? 0);
  if (pid && age < STALE_AFTER_MILLISECONDS && (holderHost !== host || mayBeRunning(Number(pid)))) {
    throw new GitsnapError(
      "locked",
      `gc is already running, as process ${pid} on '${holderHost}'`,
      {
        hint: `Wait for it to end; if it is not running, remove '${path}'.`,
        data: { path },
      },
    );
  }
  lock.write(`${PROCESS_ID} ${host}`).commit();
  const withdrawCleanup = onInterrupt(() => remove(path));
  return {
    [Symbol.dispose]() {
      withdrawCleanup();
      remove(path);
    },
  };
}

/** As {@linkcode lockForGc}, but gives `undefined` while another gc runs, for optional repacking. */
export function tryLockForGc(repo: Repository): Disposable | undefined {
  try {
    return lockForGc(repo);
  } catch (error) {
    if (!hasCode(error, "locked")) throw error;
  }
}
