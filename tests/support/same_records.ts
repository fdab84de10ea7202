import { assertEquals } from "@std/assert";

const RECORDS = `cat .git/config; cd .git; [ ! -d logs ] || grep -r '' logs | sort -s -t: -k1,1`;

/** As `sameEffect`; standard output, config and every reflog must be git's too. */
export async function sameRecords(repo, ...args) {
  const result = await repo.sameEffect(...args);
  const { ours, git, twin } = result;
  assertEquals(ours.stdout, git.stdout, args.join(" "));
  assertEquals(await repo.sh(RECORDS), await twin.sh(RECORDS), args.join(" "));
  return result;
}
