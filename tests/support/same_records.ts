import { assertEquals } from "@std/assert";
import { contentsOf } from "./files.ts";

const records = (repo) => repo.read(".git/config") + contentsOf(repo, ".git/logs");

/** As `sameEffect`; standard output, config and every reflog must be git's too. */
export async function sameRecords(repo, ...args) {
  const result = await repo.sameEffect(...args);
  const { ours, git, twin } = result;
  assertEquals(ours.stdout, git.stdout, args.join(" "));
  assertEquals(records(repo), records(twin), args.join(" "));
  return result;
}
