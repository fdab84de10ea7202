import { assert, assertEquals } from "@std/assert";
import { fuzz } from "../fuzz/campaign.ts";

Deno.test("damaged input gives each parser a value or a coded error", async () => {
  // Few damaged packs pass their checksums, and it takes this many inputs to be sure of one.
  const { tally, failures } = await fuzz({ count: 40_000, seed: 1 });
  assertEquals(failures, []);
  for (const [name, { values, refusals }] of Object.entries(tally)) {
    assert(values > 0, `no input got through ${name}`);
    const forgives = [
      "ignore",
      "attributes",
      "reflog",
      "ident",
      "LFS pointer",
      "conflict markers",
      "signature",
      "netrc",
      "credential helper",
    ].includes(name);
    assert(forgives || refusals > 0, `no damage reached ${name}`);
  }
});
