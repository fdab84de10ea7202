/**
 * The look that `snap` and `publish` take at new and changed files before they send them. Names and
 * sizes rule out nearly every file, so a large tree costs few reads.
 *
 * @module
 */
import { GitsnapError } from "../../../base/error.ts";
import { baseName } from "../../../base/repo_path.ts";
import { decodeText } from "../../../base/text.ts";
import type { Oid } from "../../../format/hash.ts";
import { isRegularFile, Mode } from "../../../format/object/tree.ts";
import { quotePath } from "../../../format/quote.ts";
import { type Change, isSameType } from "../../../history/diff/trees.ts";
import type { Objects } from "../../../store/objects/objects.ts";
import type { Context } from "../../../system/context.ts";

/** Something that was probably not meant to be sent, or to be left out. */
export interface SendWarning {
  /** What was found. Codes are stable across releases; messages are not. */
  code:
    | "env_file"
    | "private_key"
    | "symlink_outside"
    | "large_file"
    | "lfs_pointer"
    | "unmatched_exclude"
    | "unmatched_pathspec";
  /** The file, from the top of the branch, or the pattern that matched nothing. */
  path: string;
  /** The warning as it is printed. */
  message: string;
}

/** What the caller knows about the files that it has inspected. */
export interface InspectionHints {
  /** The directory of the branch that holds the source. By default its top. */
  top?: string;
  /** About the size of a blob, where that is known without opening it. */
  sizeOf?: (oid: Oid) => number | undefined;
  /** Whether a path is stored in LFS, so that a pointer belongs there. */
  isInLfs?: (path: string) => boolean | Promise<boolean>;
}

/** GitHub's limit. */
const LARGE_FILE = 100 * 1024 * 1024;
const KEY_SIZES = [100, 32 * 1024];
/** A pointer has three lines, of which only the digits of the size and the line ends vary. */
const POINTER_SIZES = [125, 140];
/** Among more files than this, only those with a key's name are searched for a key. */
const FEW_FILES = 1000;

const ENV_NAME = /^\.env(\.|$)|\.env$/i;
const TEMPLATE_NAME = /(^|\.)(example|sample|template|tmpl|dist|defaults?|schema)(\.|$)/i;
const KEY_NAME =
  /^id_[^.]*$|^[^.]*key[^.]*$|\.(pem|key|p8|ppk|asc)$|(key|secret|credential|account).*\.json$/i;
/** A key with its body: libraries that parse keys hold the first line alone. */
const PEM_KEY =
  /^-----BEGIN [A-Z\d ]*PRIVATE KEY( BLOCK)?-----\r?\n([\w-]+: .*\r?\n)*\s*[\w+/]{40}/m;
const OTHER_KEY = /^PuTTY-User-Key-File-\d|"private_key":\s*"-----BEGIN [A-Z ]+-----\\n[\w+/]{40}/;
const LFS_POINTER =
  /^version https:\/\/git-lfs\.github\.com\/spec\/v1\r?\noid sha256:[\da-f]{64}\s/;

/** Collects the warnings of one command. Each is given once, however many attempts meet it. */
export class Inspection {
  readonly #context: Context;
  readonly #isStrict: boolean;
  readonly #warnings = new Map<string, SendWarning>();

  constructor(context: Context, { strict = false }: { strict?: boolean }) {
    this.#context = context;
    this.#isStrict = strict;
  }

  /** The `warnings` field of a result, which is absent when there are none. */
  get result(): { warnings?: SendWarning[] } {
    return this.#warnings.size > 0 ? { warnings: [...this.#warnings.values()] } : {};
  }

  /** Records a warning. `problem` continues a sentence that starts with `path`. */
  warn(code: SendWarning["code"], path: string, problem: string): void {
    const key = `${code} ${path}`;
    if (this.#warnings.has(key)) return;
    const message = `'${quotePath(path, false)}' ${problem}`;
    this.#warnings.set(key, { code, path, message });
    if (!this.#isStrict) this.#context.notice("warning", message);
  }

  /** Looks at the files that `changes` add or modify. Their blobs are read from `objects`. */
  async inspect(
    objects: Objects,
    changes: readonly Change[],
    { top = "", sizeOf, isInLfs }: InspectionHints = {},
  ): Promise<void> {
    for (const { path, before, after } of changes) {
      if (!after || (before?.oid === after.oid && isSameType(before.mode, after.mode))) continue;
      const { oid, mode } = after;
      if (mode === Mode.symlink && objects.has(oid)) {
        const target = decodeText(await objects.readBlob(oid));
        if (!leadsOutside(top === "" ? path : path.slice(top.length + 1), target)) continue;
        const problem = `is a symlink to '${quotePath(target, false)}', outside what is sent`;
        this.warn("symlink_outside", path, problem);
      }
      if (!isRegularFile(mode)) continue;
      const name = baseName(path);
      if (ENV_NAME.test(name) && !TEMPLATE_NAME.test(name)) {
        this.warn("env_file", path, "is an environment file, which may hold secrets");
      }
      const hasKeyName = KEY_NAME.test(name);
      const isWorthReading = (size: number) =>
        isWithin(size, POINTER_SIZES) ||
        (isWithin(size, KEY_SIZES) && (hasKeyName || changes.length <= FEW_FILES));
      const likelySize = sizeOf?.(oid);
      if (likelySize && likelySize <= LARGE_FILE && !isWorthReading(likelySize)) continue;
      // A blob that a partial clone lacks came from the remote.
      if (!objects.has(oid)) continue;
      const { size } = await objects.info(oid);
      if (size > LARGE_FILE) {
        this.warn("large_file", path, "is larger than 100 MiB, which GitHub and others refuse");
      }
      if (!isWorthReading(size)) continue;
      const text = new TextDecoder().decode(await objects.readBlob(oid));
      if (holdsPrivateKey(text, hasKeyName)) this.warn("private_key", path, "holds a private key");
      if (LFS_POINTER.test(text) && !await isInLfs?.(path)) {
        this.warn("lfs_pointer", path, "is an LFS pointer: the file itself was not fetched");
      }
    }
  }

  /** Under `strict`, fails if there is any warning. Call it before anything is sent. */
  enforce(hint = "Remove or exclude what is named, or run without --strict."): void {
    const { warnings } = this.result;
    if (!this.#isStrict || !warnings) return;
    const lines = warnings.map(({ message }) => `\n\t${message}`).join("");
    throw new GitsnapError("strict_warning", `nothing was sent, because of --strict:${lines}`, {
      hint,
      data: { warnings },
    });
  }
}

function isWithin(size: number, [least, most]: number[]): boolean {
  return size >= least && size <= most;
}

/** A page may quote a sample key, so under an ordinary name a key must start the file. */
function holdsPrivateKey(text: string, hasKeyName: boolean): boolean {
  const start = text.trimStart();
  return OTHER_KEY.test(start) ||
    ((hasKeyName || start.startsWith("-----BEGIN ")) && PEM_KEY.test(start));
}

/** Whether the symlink at `path` climbs above the directory that `path` counts from. */
function leadsOutside(path: string, target: string): boolean {
  if (/^([\\/]|[a-z]:[\\/])/i.test(target)) return true;
  let depth = path.split("/").length - 1;
  for (const name of target.split("/")) {
    if (name !== "" && name !== ".") depth += name === ".." ? -1 : 1;
    if (depth < 0) return true;
  }
  return false;
}
