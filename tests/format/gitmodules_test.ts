import { assertEquals, assertThrows } from "@std/assert";
import { GitsnapError } from "../../src/base/error.ts";
import { parseGitmodules, resolveRelativeUrl } from "../../src/format/config/gitmodules.ts";

Deno.test("a relative URL starts at the superproject's, and stays on its host", () => {
  for (
    const [base, url, expected] of [
      ["https://host/team/app.git", "../lib.git", "https://host/team/lib.git"],
      ["https://host/team/app.git/", "./lib/", "https://host/team/app.git/lib"],
      ["https://host/team/app", "../../other/lib", "https://host/other/lib"],
      ["https://host", "./lib", "https://host/lib"],
      ["https://host/app", "../../elsewhere/lib", undefined],
      ["git@host:team/app.git", "../../other/lib", "git@host:other/lib"],
      ["git@host:/srv/app", "../lib", "git@host:/srv/lib"],
      ["git@host:app", "../../lib", undefined],
      ["file:///srv/app", "../lib", "file:///srv/lib"],
      ["/srv/app", ".././lib", "/srv/lib"],
      ["C:/src/app", "../lib", "C:/src/lib"],
      ["../up/app", "../lib", "../up/lib"],
      ["../app", "../../lib", "../../lib"],
    ]
  ) assertEquals(resolveRelativeUrl(base, url), expected, `${base} ${url}`);
});

Deno.test("a name that leads out of .git/modules, or a value like an option, is left out", () => {
  for (const name of ["", ".", "..", "../a", "a/../../b", "a\\\\..\\\\b", "a\r"]) {
    const warnings = [];
    const sections = parseGitmodules(`[submodule "${name}"]\npath=p`, (it) => warnings.push(it));
    assertEquals([sections.size, warnings.length], [0, 1], name);
  }
  const text = '[submodule "a"]\npath=a\nurl=-x\n[submodule "b"]\npath=-b\n[include]\npath=other';
  assertEquals([...parseGitmodules(text, () => {})], [["a", { name: "a", path: "a" }]]);
});

Deno.test("a command as the way to update, or another bad value, is refused by its key", () => {
  for (const line of ["update = !echo", "update = sideways", "url", "shallow = maybe"]) {
    const parse = () => parseGitmodules(`[submodule "a"]\n${line}\n`, () => {});
    assertThrows(parse, GitsnapError, `submodule.a.${line.split(" ")[0]}`);
  }
});
