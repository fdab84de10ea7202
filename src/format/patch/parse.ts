/**
 * Reads a patch: git's, whose files start with `diff --git` and extended headers, or a plain unified
 * diff, whose files start with `---` and `+++`. Text between the files, such as a mail's, is skipped.
 *
 * names.ts reads the paths in the headers. hunk.ts and binary.ts have the two kinds of content,
 * apply_hunks.ts fits hunks to a file, and whitespace.ts judges the lines that they add.
 *
 * @module
 */
import { concatBytes } from "../../base/bytes.ts";
import { GitsnapError } from "../../base/error.ts";
import { printable } from "../../base/text.ts";
import { type FileMode, Mode, modeFromBits } from "../object/tree.ts";
import { type BinaryHunk, parseBinaryLine } from "./binary.ts";
import { type Hunk, type HunkLine, reverseHunk } from "./hunk.ts";
import { guessStrip, isEpoch, nameOnLine, sharedName, stripName } from "./names.ts";

/** What a patch does to one file. At least one of the paths is set. */
export interface FilePatch {
  /** Absent if the file is created. */
  oldPath?: string;
  /** Absent if the file is deleted. */
  newPath?: string;
  oldMode?: FileMode;
  /** Absent if the mode stays. */
  newMode?: FileMode;
  /** Whether the file at `oldPath` stays, where the paths differ. */
  isCopy?: boolean;
  similarity?: number;
  /** The ids of the `index` line, which may be abbreviated. */
  oldId?: string;
  newId?: string;
  hunks: PatchHunk[];
  /** Set for a binary file. It is empty where the patch only says that the versions differ. */
  binary?: { forward?: BinaryHunk; reverse?: BinaryHunk };
  /** Set without `diff --git`. Paths then start from the current directory. */
  isPlain?: boolean;
  /** Whether the patch was saved with CRLF, which hides the line ends of the file itself. */
  hidesLineEnds?: boolean;
}

export interface PatchHunk extends Hunk {
  /** The number of its header's line in the patch. */
  lineInPatch?: number;
}

interface ParseOptions {
  /** What the patch is called in errors. */
  name?: string;
  /** How many leading directories to drop from each path. */
  strip?: number;
  /** The current directory, as a path in the repository. It helps to guess `strip`. */
  prefix?: string;
  /** Counts each hunk's lines, and does not trust its header. */
  recount?: boolean;
}

const HUNK_HEADER = /^@@ -(\d+)(?:,(\d+))? \+(\d+)(?:,(\d+))? @@ ?(.*)/s;
const EXTENDED_HEADER =
  /^(---|\+\+\+|(?:old|new|deleted file|new file) mode|(?:copy|rename) (?:from|to)|(?:dis)?similarity index|index) (.*)/s;

export function parsePatch(text: string, options: ParseOptions = {}): FilePatch[] {
  return new PatchParser(text, options).files();
}

/** The patches that undo these. */
export function reversePatches(patches: readonly FilePatch[]): FilePatch[] {
  return patches.map(reversePatch).reverse();
}

function reversePatch(patch: FilePatch): FilePatch {
  const { oldPath, newPath, oldMode, newMode, oldId, newId, hunks, binary } = patch;
  const keepsMode = newPath !== undefined && newMode === undefined;
  return {
    ...patch,
    oldPath: newPath,
    newPath: oldPath,
    oldMode: keepsMode ? oldMode : newMode,
    newMode: keepsMode ? undefined : oldMode,
    oldId: newId,
    newId: oldId,
    hunks: hunks.map(reverseHunk),
    binary: binary && { forward: binary.reverse, reverse: binary.forward },
  };
}

class PatchParser {
  /** Without their newlines. The last is what follows the last newline. */
  readonly #lines: string[];
  readonly #options: ParseOptions;
  #strip: number | undefined;
  #at = 0;
  #isCrlf = false;

  constructor(text: string, options: ParseOptions) {
    this.#lines = text.split("\n");
    this.#options = options;
    this.#strip = options.strip;
  }

  files(): FilePatch[] {
    const files: FilePatch[] = [];
    while (this.#at < this.#lines.length) {
      const line = this.#lines[this.#at];
      const isGit = line.startsWith("diff --git ");
      if (!isGit && !this.#startsPlainFile()) {
        if (HUNK_HEADER.test(line)) this.#fail("a hunk has no file header before it");
        this.#at++;
        continue;
      }
      this.#isCrlf = line.endsWith("\r");
      const file = isGit ? this.#gitHeader() : this.#plainHeader();
      if (file) files.push(this.#withContent(file));
    }
    return files;
  }

  #peek(ahead = 0): string {
    const line = this.#lines[this.#at + ahead] ?? "";
    return this.#isCrlf && line.endsWith("\r") ? line.slice(0, -1) : line;
  }

  #take(): string {
    const line = this.#peek();
    this.#at++;
    return line;
  }

  #fail(problem: string, hint = "Make the patch again, or mend that line."): never {
    const { name = "the patch" } = this.#options;
    const line = Math.min(this.#at + 1, this.#lines.length);
    const message = `corrupt patch at line ${line} of ${name}: ${problem}`;
    throw new GitsnapError("invalid_argument", printable(message), { hint, data: { line } });
  }

  #startsPlainFile(): boolean {
    return ["--- ", "+++ ", "@@ -"].every((start, i) => this.#peek(i).startsWith(start));
  }

  #path(name: string | undefined, strip: number): string {
    return (name && stripName(name, strip)) || this.#fail(
      `no file name is left after removing ${strip} leading directories`,
      "Say with -p<n> how many to remove: -p0 for a patch without a/ and b/.",
    );
  }

  #plainHeader(): FilePatch {
    const labels = [this.#peek().slice(4), this.#peek(1).slice(4)];
    const [from, to] = labels.map((label) => nameOnLine(label, true));
    this.#strip ??= guessStrip([from, to], this.#options.prefix);
    const strip = this.#strip ?? 1;
    const [oldName, newName] = [from, to].map((name) => name && stripName(name, strip));
    // Of `file` and `file.new`, the patch is for the first.
    const isOldMeant = !newName || (oldName && newName.startsWith(oldName));
    const path = this.#path(isOldMeant ? from : to, strip);
    const isNew = from === undefined || isEpoch(labels[0]);
    const isDeleted = !isNew && (to === undefined || isEpoch(labels[1]));
    this.#at += 2;
    return {
      oldPath: isNew ? undefined : path,
      newPath: isDeleted ? undefined : path,
      hunks: [],
      isPlain: true,
    };
  }

  #gitHeader(): FilePatch | undefined {
    const strip = this.#strip ?? 1;
    const shared = sharedName(this.#take().slice("diff --git ".length), strip);
    const headers = new Map<string, string>();
    for (let match; (match = EXTENDED_HEADER.exec(this.#peek())); this.#at++) {
      if (headers.has(match[1])) break;
      headers.set(match[1], match[2]);
    }
    if (headers.size === 0) return undefined;

    const pathOf = (label: string, end: string, isAbsent: boolean) => {
      const moved = headers.get(`rename ${end}`) ?? headers.get(`copy ${end}`);
      const name = headers.has(label) ? nameOnLine(headers.get(label)!, false) : undefined;
      const labelled = name === undefined ? undefined : this.#path(name, strip);
      const path = moved === undefined
        ? labelled ?? shared
        : this.#path(nameOnLine(moved, false), Math.max(0, strip - 1));
      if (labelled !== undefined && (isAbsent || labelled !== path)) {
        this.#fail(`the '${label}' line disagrees with the header before it`);
      }
      if (isAbsent || (headers.has(label) && name === undefined)) return undefined;
      return path ?? this.#path(undefined, strip);
    };
    const oldPath = pathOf("---", "from", headers.has("new file mode"));
    const newPath = pathOf("+++", "to", headers.has("deleted file mode"));
    if ((oldPath ?? newPath) === undefined) this.#fail("a file is both new and deleted");
    const [, oldId, newId, mode] = /^([0-9a-f]+)\.\.([0-9a-f]+)(?: (\d+))?/
      .exec(headers.get("index") ?? "") ?? [];
    return {
      oldPath,
      newPath,
      oldMode: this.#mode(headers.get("old mode") ?? headers.get("deleted file mode") ?? mode),
      newMode: this.#mode(headers.get("new mode") ?? headers.get("new file mode")),
      isCopy: headers.has("copy from"),
      similarity: parseInt(headers.get("similarity index") ?? "") || undefined,
      oldId,
      newId,
      hunks: [],
    };
  }

  #mode(text: string | undefined): FileMode | undefined {
    if (text === undefined) return undefined;
    const isValid = /^1[026][0-7]{4}\s*$/.test(text);
    return isValid ? modeFromBits(parseInt(text, 8)) : this.#fail(`'${text}' is not a file's mode`);
  }

  #withContent(file: FilePatch): FilePatch {
    const { oldPath, newPath, oldMode, newMode = oldMode, hunks } = file;
    while (this.#peek().startsWith("@@ -")) hunks.push(this.#hunk());
    if (hunks.length > 0) {
      if (oldPath === undefined && hunks.some(({ before }) => before[0].count > 0)) {
        this.#fail(`the new file ${newPath} depends on old contents`);
      }
      if (newPath === undefined && hunks.some(({ after }) => after.count > 0)) {
        this.#fail(`the deleted file ${oldPath} still has contents`);
      }
      return { ...file, hidesLineEnds: this.#isCrlf && newMode !== Mode.gitlink };
    }
    if (this.#peek() === "GIT binary patch") {
      this.#at++;
      const forward = this.#binaryHunk() ?? this.#fail("a binary patch has no data");
      return { ...file, binary: { forward, reverse: this.#binaryHunk() } };
    }
    if (/^(Binary files|Files) .* differ$/s.test(this.#peek())) return { ...file, binary: {} };
    if (oldPath === newPath && oldMode === newMode) this.#fail(`${oldPath} has no changes`);
    return file;
  }

  #hunk(): PatchHunk {
    const [, oldStart, oldCount = 1, newStart, newCount = 1, heading] =
      HUNK_HEADER.exec(this.#peek()) ?? this.#fail("a hunk's header is malformed");
    const lineInPatch = ++this.#at;
    const counts = (this.#options.recount && this.#recount()) || [+oldCount, +newCount];
    const lines: HunkLine[] = [];
    for (let [oldLeft, newLeft] = counts; oldLeft > 0 || newLeft > 0;) {
      if (this.#at >= this.#lines.length - 1) {
        this.#fail(
          this.#peek() ? "its last line has no newline" : "it ends within a hunk",
          "It may be cut off. If you edited it, end it with a newline and give --recount.",
        );
      }
      // Mail programs and editors drop the space that marks an empty line as context.
      const line = this.#peek() || " ";
      const marker = line[0];
      if (marker !== "+") oldLeft--;
      if (marker !== "-") newLeft--;
      if (!" +-".includes(marker) || oldLeft < 0 || newLeft < 0) {
        this.#fail("a hunk's lines do not fit its header", "If you edited it, give --recount.");
      }
      const isUnended = this.#peek(1).startsWith("\\ ");
      lines.push({ marker, text: line.slice(1) + (isUnended ? "" : "\n") });
      this.#at += isUnended ? 2 : 1;
    }
    if (!this.#options.recount && lines.every(({ marker }) => marker === " ")) {
      this.#fail("a hunk changes nothing");
    }
    const before = [{ start: +oldStart, count: counts[0] }];
    return { before, after: { start: +newStart, count: counts[1] }, heading, lines, lineInPatch };
  }

  /** The old and new lines up to the next header; `undefined` if other text hides the hunk's end. */
  #recount(): [number, number] | undefined {
    const start = this.#at;
    let counts: [number, number] | undefined = [0, 0];
    for (; counts && this.#at < this.#lines.length; this.#at++) {
      const line = this.#peek();
      const isEnd = line === "" && this.#at === this.#lines.length - 1;
      if (isEnd || /^(@@|diff) /.test(line) || this.#startsPlainFile()) break;
      if (/^( |-|$)/.test(line)) counts[0]++;
      if (/^( |\+|$)/.test(line)) counts[1]++;
      if (/^[^ +\\-]/.test(line)) counts = undefined;
    }
    this.#at = start;
    return counts;
  }

  #binaryHunk(): BinaryHunk | undefined {
    const [, method, size] = /^(literal|delta) (\d+)$/.exec(this.#peek()) ?? [];
    if (method !== "literal" && method !== "delta") return undefined;
    const pieces: Uint8Array[] = [];
    for (this.#at++; this.#peek() !== ""; this.#at++) {
      pieces.push(parseBinaryLine(this.#peek()) ?? this.#fail("its binary data is damaged"));
    }
    this.#at++;
    return { method, size: Number(size), deflated: concatBytes(pieces) };
  }
}
