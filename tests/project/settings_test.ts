import { assert, assertEquals } from "@std/assert";
import { join } from "@std/path";
import { SETTINGS_PATH, settingsPage } from "../../scripts/settings_page.ts";
import { keysOf, SUPPORT } from "../../src/store/config/support.ts";
import { gitIsBefore } from "../support/git_version.ts";
import { PROJECT, Sandbox } from "../support/sandbox.ts";

const TABLE = "src/store/config/support.ts";

function* sources(directory) {
  for (const { name, isDirectory } of Deno.readDirSync(join(PROJECT, directory))) {
    const path = `${directory}/${name}`;
    if (isDirectory) yield* sources(path);
    else if (path !== TABLE) yield Deno.readTextFileSync(join(PROJECT, path));
  }
}

/** Each source file in lower case, without its comments and imports. */
const CODE = [...sources("src")].map((text) =>
  text.replace(/\/\*\*.*?\*\/|^\s*\/\/.*?$|"\.[^"\n]*\.ts"/gms, "").toLowerCase()
);
const ROWS = Object.entries(SUPPORT).flatMap(([support, rows]) =>
  rows.flatMap(keysOf).map((key) => ({ key, support, parts: key.toLowerCase().split(".") }))
);

/** The row for a key. A subsection is passed over, and the row with the most fixed parts wins. */
function rowOf(key) {
  const [section, ...rest] = key.toLowerCase().split(".");
  const fits = ({ parts: [first, ...others] }) =>
    first === section &&
    (others.length > 1 && /^[*<]/.test(others[1])
      ? others[0] === rest[0] && rest.length > 1
      : others.at(-1) === rest.at(-1));
  return ROWS.find(fits) ?? ROWS.find(({ parts }) => parts.join(".") === `${section}.*`);
}

Deno.test("each key that the source reads is listed as honoured or refused", () => {
  const call =
    /\.(?:strings?|boolean\w*|integer|choice|path|program|resettablelist|entriesof|lastkey)\(([^)]*)/g;
  const keys = CODE.flatMap((code) => [...code.matchAll(call)])
    .flatMap(([, args]) => args.match(/(?<=["`])[a-z]+\.(\S+\.)?[a-z-]+(?=["`])/g) ?? []);
  assert(keys.length > 150);
  const unlisted = keys.filter((key) => (rowOf(key)?.support ?? "noBearing") === "noBearing");
  assertEquals([...new Set(unlisted)], [], `add them to ${TABLE}`);
});

Deno.test("each key that is listed as honoured or refused is in the source", () => {
  const has = (code, word) => new RegExp(`[."\`/(|]${word}\\b`).test(code);
  // A key may be put together from its section and its name, as in `${section}.renames`.
  const isRead = ({ parts }) => {
    const [section, name] = [parts[0], parts.findLast((part) => /^\w/.test(part))];
    return CODE.some((code) => has(code, name) && (has(code, section) || code.includes("}.")));
  };
  const unread = ROWS.filter((row) => row.support !== "noBearing" && !isRead(row));
  assertEquals(unread.map(({ key }) => key), []);
  assertEquals(new Set(ROWS.map(({ key }) => key)).size, ROWS.length, "a key is listed twice");
});

Deno.test("each key that git documents is listed", { ignore: !gitIsBefore("2.56") }, async () => {
  using box = new Sandbox();
  const keys = (await box.git("help", "--config")).match(/^\w+\.\S+$/gm);
  assert(keys.length > 500);
  // These stand for other keys: all of a section, or the same ones for one URL.
  assertEquals(keys.filter((key) => !/^(feature|\w+\.<url>)\.\*$/.test(key) && !rowOf(key)), []);
});

Deno.test("docs/settings.md is up to date, and no command loads its table", () => {
  assertEquals(Deno.readTextFileSync(SETTINGS_PATH), settingsPage(), "run 'deno task docs'");
  assert(!CODE.some((code) => code.includes("keysof(")));
});
