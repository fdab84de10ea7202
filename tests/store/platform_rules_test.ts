/** The rules for Windows and macOS that need neither. `tests/platforms` has those that do. */
import { assertEquals } from "@std/assert";
import { ignoringCase } from "../../src/system/environment.ts";
import { isReservedOnWindows } from "../../src/system/file_names.ts";
import { systemFilesOnMacos } from "../../src/system/git_installation.ts";
import { writeToConsole } from "../../src/system/standard_streams.ts";
import { Sandbox } from "../support/sandbox.ts";

Deno.test("on Windows a variable has one value under every spelling", () => {
  const env = ignoringCase({ PROGRAMFILES: "C:\\P", Path: "old", PATH: "new", sm_path: "a" });
  assertEquals([env.ProgramFiles, env.Path, env.HOME], ["C:\\P", "new", undefined]);
  assertEquals({ ...env }, { PROGRAMFILES: "C:\\P", PATH: "new", sm_path: "a" });
});

Deno.test("the names that Windows reserves", () => {
  const reserved = [
    "a*",
    "a?",
    'a"',
    "a:b",
    "a\\b",
    "a\tb",
    "a.",
    "a /b",
    "d/AUX.c",
    "nul/a",
    "com1 .x",
  ];
  const ordinary = ["auxiliary.c", "a.aux", "com10", "d/.a", "a b/c", "日本語", "icon/a"];
  assertEquals([...reserved, ...ordinary].filter(isReservedOnWindows), reserved);
});

Deno.test("a Windows console gets only UTF-8, with characters whole across writes", () => {
  const written = [];
  const console = {
    isTerminal: () => true,
    writeSync: (bytes) => (written.push(...bytes), bytes.length),
  };
  for (const bytes of [[0x61, 0xff, 0xc3], [0xa9]]) writeToConsole(console, Uint8Array.from(bytes));
  assertEquals(written, [...new TextEncoder().encode("a\ufffdé")]);
});

Deno.test("on macOS the system config is that of the first git on the PATH", () => {
  using box = new Sandbox();
  const apples = "xcode/usr/share/git-core/gitconfig";
  box.write({ "brew/bin/git": "", "brew/etc/gitconfig": "", [apples]: "" });
  const files = (PATH) =>
    systemFilesOnMacos({ PATH, DEVELOPER_DIR: box.join("xcode") }, "gitconfig");
  assertEquals(files(`${box.join("brew/bin")}:/usr/bin`), [box.join("brew/etc/gitconfig")]);
  assertEquals(files("/usr/bin"), [box.join(apples), "/etc/gitconfig"]);

  // gitsnap under git's name, as a script or a link, is no installation of git.
  box.write({ "script/bin/git": '#!/bin/sh\nexec gitsnap --as-git "$@"', "link/bin/gitsnap": "" });
  Deno.symlinkSync("gitsnap", box.join("link/bin/git"));
  for (const name of ["script", "link"]) {
    box.write({ [`${name}/etc/gitconfig`]: "" });
    const PATH = `${box.join(name, "bin")}:${box.join("brew/bin")}`;
    assertEquals(files(PATH), [box.join("brew/etc/gitconfig")]);
  }
});
