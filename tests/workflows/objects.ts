/** The commits, trees and blobs of a workflow, each read once and without gitsnap's own readers. */
import { inflateSync } from "node:zlib";
import { unlessAbsent } from "../../src/system/errors.ts";

/** Each path to `<mode> <id>`, as the index has it. */
export type Tree = Map<string, string>;

const decoder = new TextDecoder();

export class Objects {
  readonly #contents = new Map<string, Uint8Array | undefined>();
  readonly #parents = new Map<string, string[]>();

  /** An id names the same object everywhere, so any of `gitDirs` will do. */
  constructor(readonly gitDirs: readonly string[], readonly env: Record<string, string>) {}

  text(oid: string): string {
    return decoder.decode(this.#read(oid));
  }

  /** Of a tag, the commit that it names. */
  peel(oid: string): string {
    return /^object (\w+)\n/.exec(this.text(oid))?.[1] ?? oid;
  }

  parents(oid: string): string[] {
    if (!this.#parents.has(oid)) {
      this.#parents.set(oid, this.text(oid).match(/(?<=^parent )\w+$/gm) ?? []);
    }
    return this.#parents.get(oid)!;
  }

  /** These commits and their ancestors. */
  reach(...tips: (string | undefined)[]): Set<string> {
    const found = new Set(tips.filter((oid) => oid !== undefined).map((oid) => this.peel(oid)));
    for (const oid of found) this.parents(oid).forEach((parent) => found.add(parent));
    return found;
  }

  /** An absent commit has no files. */
  tree(commit: string | undefined): Tree {
    const top = commit && /^tree (\w+)/.exec(this.text(commit))?.[1];
    const files: Tree = new Map();
    const directories = top ? [["", top]] : [];
    for (const [directory, oid] of directories) {
      const bytes = this.#read(oid) ?? new Uint8Array();
      for (let at = 0; at < bytes.length;) {
        const end = bytes.indexOf(0, at);
        const [mode, name] = decoder.decode(bytes.subarray(at, end)).split(/ (.*)/s);
        const id = bytes.subarray(end + 1, at = end + 21).toHex();
        if (mode === "40000") directories.push([`${directory}${name}/`, id]);
        else files.set(directory + name, `${mode} ${id}`);
      }
    }
    return files;
  }

  #read(oid: string): Uint8Array | undefined {
    for (const read of [this.#readLoose, this.#readAll]) {
      for (const gitDir of this.gitDirs) if (!this.#contents.has(oid)) read.call(this, gitDir, oid);
    }
    if (!this.#contents.has(oid)) this.#contents.set(oid, undefined);
    return this.#contents.get(oid);
  }

  #readLoose(gitDir: string, oid: string): void {
    const path = `${gitDir}/objects/${oid.slice(0, 2)}/${oid.slice(2)}`;
    const bytes = unlessAbsent(() => new Uint8Array(inflateSync(Deno.readFileSync(path))));
    if (bytes) this.#contents.set(oid, bytes.subarray(bytes.indexOf(0) + 1));
  }

  /** Git is started only for a packed object, and then asked for all. */
  #readAll(gitDir: string): void {
    const args = [`--git-dir=${gitDir}`, "cat-file", "--batch", "--batch-all-objects"];
    const { stdout } = new Deno.Command("git", { args, env: this.env, clearEnv: true })
      .outputSync();
    for (let at = 0; at < stdout.length;) {
      const start = stdout.indexOf(10, at) + 1;
      const [oid, , size] = decoder.decode(stdout.subarray(at, start - 1)).split(" ");
      at = start + Number(size) + 1;
      this.#contents.set(oid, stdout.subarray(start, at - 1));
    }
  }
}
