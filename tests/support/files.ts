/** Reads files for a comparison. Starting `find`, `sort` and `cksum` costs more than most tests. */
import { decodeText } from "../../src/base/text.ts";

const SHOWN_BYTES = 200;

/** Yields `[path, entry]` for all below `top`, in a fixed order. No `.git` is entered or listed. */
export function* walk(top, directory = "") {
  const entries = [...Deno.readDirSync(`${top}/${directory}`)];
  for (const entry of entries.sort((a, b) => a.name < b.name ? -1 : 1)) {
    if (entry.name === ".git") continue;
    yield [directory + entry.name, entry];
    if (entry.isDirectory && !hasLostBytes(entry.name)) {
      yield* walk(top, `${directory}${entry.name}/`);
    }
  }
}

/** Deno cannot open a name that is not UTF-8. */
const hasLostBytes = (name) => name.includes("\ufffd");

/** A line for each path in `dir`: its kind, whether it is executable, and its content. */
export async function describeFiles(dir) {
  const entries = [...walk(dir.path)];
  if (entries.some(([path]) => hasLostBytes(path))) {
    return await dir.sh(`
      find . -name .git -prune -o -type f -print0 | sort -z | xargs -0r cksum
      find . -name .git -prune -o \\( -type l -o -type d -o -perm -100 \\) -printf '%y %p %l\\n' | sort`);
  }
  let text = "";
  for (const [path, entry] of entries) text += `${path} ${await describe(dir.join(path), entry)}\n`;
  return text;
}

async function describe(path, { isFile, isDirectory, isSymlink }) {
  if (isSymlink) return `-> ${Deno.readLinkSync(path)}`;
  if (!isFile) return isDirectory ? "directory" : "special";
  const kind = Deno.lstatSync(path).mode & 0o100 ? "executable" : "file";
  const bytes = Deno.readFileSync(path);
  if (bytes.length <= SHOWN_BYTES) return `${kind} ${JSON.stringify(decodeText(bytes))}`;
  return `${kind} ${new Uint8Array(await crypto.subtle.digest("SHA-1", bytes)).toHex()}`;
}

/** The name and text of each of `names` in `dir` that exists, and of every file below a directory. */
export function contentsOf(dir, ...names) {
  return names.filter((name) => dir.exists(name)).flatMap((name) => {
    if (!Deno.statSync(dir.join(name)).isDirectory) return name;
    return [...walk(dir.join(name))].filter(([, it]) => it.isFile).map(([path]) =>
      `${name}/${path}`
    );
  }).map((path) => dir.read(path).replace(/^(?=.|\n)/gm, () => `${path}:`)).join("");
}
