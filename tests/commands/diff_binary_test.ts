import { assertEquals, assertStringIncludes } from "@std/assert";
import { Sandbox } from "../support/sandbox.ts";

Deno.test("git applies what diff --binary prints, forwards and in reverse", async () => {
  using box = new Sandbox();
  const repo = await box.repo(String.raw`
    printf 'a\0b' | tee small gone becomes-link > mode; echo 1 > text
    { printf '\0'; seq 3000; } > large; git add .; git commit -qm first
    printf 'a\0bc' > small; printf '\0\377' > new; echo more | tee -a large >> text
    rm gone becomes-link; ln -s text becomes-link; chmod +x mode; git add -A; git commit -qm second`);
  // Two deflaters need not give the same bytes.
  const headers = (patch) => patch.replace(/^(literal|delta) \d+\n(.+\n)+/gm, "$1\n");
  for (const args of [["show", "--binary"], ["diff", "--binary", "--stat", "HEAD^"]]) {
    const patch = await repo.gitsnap(...args);
    assertEquals(headers(patch), headers(await repo.git(...args)));
    assertStringIncludes(patch, "\ndelta ");
    box.write({ patch });
    await repo.sh(`git apply -R --index ../patch; git diff --quiet HEAD^
      git apply --index ../patch; git diff --quiet HEAD`);
  }
});
