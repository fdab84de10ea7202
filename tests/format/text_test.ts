import { assertEquals, assertThrows } from "@std/assert";
import { pathFrom } from "../../src/base/repo_path.ts";
import { byteLength, compareText, decodeText, encodeText, printable } from "../../src/base/text.ts";
import { quotePath, unquotePath } from "../../src/format/quote.ts";
import { decodeTextFile } from "../../src/format/text_file.ts";

const SAMPLES = [
  "",
  "61",
  "612f",
  "6130",
  "c3a9",
  "e9",
  "c3",
  "c328",
  "efbbbf61",
  "efbfbd",
  "ee8080",
  "eda080",
  "edb280",
  "f09f9880",
  "f09f9280",
  "f09f98",
  "f4908080",
  "c080",
  "ff",
  "f09f9280ff",
  "0922205c",
].map((hex) => Uint8Array.fromHex(hex));

Deno.test("any bytes survive as text", () => {
  for (const bytes of SAMPLES) {
    assertEquals(encodeText(decodeText(bytes)), bytes);
    assertEquals(byteLength(decodeText(bytes)), bytes.length);
  }
});

Deno.test("text sorts by its bytes", () => {
  const sorted = SAMPLES.map(decodeText).sort(compareText).map((text) => encodeText(text).toHex());
  assertEquals(sorted, SAMPLES.map((bytes) => bytes.toHex()).sort());
});

Deno.test("a quoted path reads back", () => {
  for (const path of SAMPLES.map((bytes) => `"${decodeText(bytes)}`)) {
    for (const quoteNonAscii of [true, false]) {
      assertEquals(unquotePath(`${quotePath(path, quoteNonAscii)} x`), { path, rest: " x" });
    }
  }
});

Deno.test("escape sequences are made harmless", () => {
  assertEquals(printable("a\x1b[2J\x07\r\u009b\tb\né😀"), "a?[2J???\tb\né😀");
});

Deno.test("a text file loses its BOM, and UTF-16 that is unmarked or damaged is refused", () => {
  assertEquals(decodeTextFile(encodeText("\ufeffa\r\n"), "f"), "a\r\n");
  for (const hex of ["fffe3dd800de", "feffd83dde00"]) {
    assertEquals(decodeTextFile(Uint8Array.fromHex(hex), "f"), "\u{1f600}");
  }
  for (const hex of ["fffe610062", "fffe3dd8", "fffe000061000000", "61006200", "00610062"]) {
    assertThrows(
      () => decodeTextFile(Uint8Array.fromHex(hex), "f"),
      Error,
      "'f' is saved as UTF-16",
    );
  }
});

Deno.test("paths are shown from the current directory", () => {
  assertEquals(pathFrom("a/b", "a/b/c"), "c");
  assertEquals(pathFrom("a/b", "a/bc"), "../bc");
  assertEquals(pathFrom("a/b", "x/y"), "../../x/y");
  assertEquals(pathFrom("a", "a/"), "./");
});
