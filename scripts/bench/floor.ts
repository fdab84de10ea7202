/**
 * The least that any Deno program must do for a piece of work: the system calls, hashing and
 * inflating, with no Git logic and no checks. It shows how much of a time the runtime sets.
 */
import { ByteReader } from "../../src/base/byte_reader.ts";
import { LARGE_BLOB } from "../../src/base/limits.ts";
import { scratchMemory } from "../../src/base/scratch.ts";
import { HASHES } from "../../src/format/hash.ts";
import { hashObjectSync, type RawObject } from "../../src/format/object/object.ts";
import {
  MAX_ENTRY_HEADER,
  PACK_HEADER_LENGTH,
  readEntryHeader,
} from "../../src/format/pack/pack.ts";
import { deflate, deflateBound, inflate } from "../../src/format/zlib.ts";
import { Pack, PackResources } from "../../src/store/pack/reader.ts";
import { FileWindow } from "../../src/system/file_window.ts";
import { readChunks } from "../../src/system/files.ts";

const scope = globalThis as unknown as Worker & { name?: string };
const WORK: Record<string, (...args: string[]) => unknown> = {
  snapshot,
  status,
  index,
  push,
  log,
  read: (list) => read(list),
  verify,
  resend,
};

const IS_WORKER = Boolean(scope.name);

/** Runs this program again on a second thread, unless this is that thread. */
function startWorker(): Promise<unknown> | undefined {
  if (IS_WORKER) return undefined;
  const worker = new Worker(import.meta.url, { type: "module", name: "2" });
  return new Promise((resolve) => worker.onmessage = resolve);
}

function pathsIn(list: string): string[] {
  return Deno.readTextFileSync(list).split("\0").slice(0, -1);
}

/** This thread's share of the listed paths: every other run of 16. */
function half(list: string): string[] {
  return pathsIn(list).filter((_, i) => Boolean(i & 16) === IS_WORKER);
}

/** Reads, hashes and deflates the listed files, and then sends a push that git has made for them. */
async function snapshot(files: string, request: string, url: string): Promise<void> {
  const isFew = pathsIn(files).length < 100;
  const finished = isFew ? undefined : startWorker();
  const allocate = scratchMemory();
  for (const path of isFew ? pathsIn(files) : half(files)) {
    const content = Deno.readFileSync(path);
    HASHES.sha1.createHasher().update(content).digest("hex");
    deflate(content, { allocate });
  }
  if (IS_WORKER) return;
  await Promise.all([finished, push(url)]);
  await send(request, url);
}

async function send(request: string, url: string): Promise<void> {
  const headers = { "content-type": "application/x-git-receive-pack-request" };
  // `fetch` copies a body of bytes several times, which a large one cannot afford.
  const isLarge = Deno.statSync(request).size > LARGE_BLOB;
  const body = isLarge ? ReadableStream.from(readChunks(request)) : Deno.readFileSync(request);
  await (await fetch(`${url}/git-receive-pack`, { method: "POST", headers, body })).bytes();
}

/** The two files list what to `lstat` and what to list. */
async function status(files: string, directories: string): Promise<void> {
  const finished = startWorker();
  for (const path of half(files)) Deno.lstatSync(path);
  for (const path of half(directories)) Array.from(Deno.readDirSync(path));
  await finished;
}

/** What `add` and `commit` each do: check the index's hash, hash it anew, and write it safely. */
function index(): void {
  const bytes = Deno.readFileSync(".git/index");
  for (let i = 0; i < 2; i++) HASHES.sha1.createHasher().update(bytes).digest("hex");
  using file = Deno.createSync(".git/index.copy");
  for (let done = 0; done < bytes.length;) done += file.writeSync(bytes.subarray(done));
  file.syncSync();
}

/** Loads what a pack takes, and asks for the refs. The server is spared the push itself. */
async function push(url: string): Promise<void> {
  process.getBuiltinModule("node:zlib");
  HASHES.sha1.createHasher();
  await (await fetch(`${url}/info/refs?service=git-receive-pack`)).bytes();
}

function onlyPack(): string {
  const { name } = [...Deno.readDirSync("objects/pack")].find(({ name }) =>
    name.endsWith(".pack")
  )!;
  return `objects/pack/${name}`;
}

/** Reads the objects whose ids are listed, with their deltas applied. */
function read(list: string, visit?: (object: RawObject) => void): void {
  const pack = new Pack(onlyPack(), HASHES.sha1, new PackResources());
  const allocate = scratchMemory();
  for (const oid of Deno.readTextFileSync(list).trim().split("\n")) {
    const object = pack.read(pack.index.find(oid)!.offset, allocate);
    visit?.(object);
  }
}

function verify(list: string): void {
  read(list, ({ type, data }) => hashObjectSync(HASHES.sha1, type, data));
}

/** Reads the listed commits and trees, and then sends a push that git has made of the history. */
async function resend(list: string, request: string, url: string): Promise<void> {
  await push(url);
  read(list);
  await send(request, url);
}

/** Git puts the commits first in a pack. This inflates and decodes them, and prints nothing. */
function log(count: string): void {
  const name = onlyPack();
  using file = Deno.openSync(name);
  const [pack, memory, decoder] = [new FileWindow(() => file), scratchMemory(), new TextDecoder()];
  for (let left = Number(count), at = PACK_HEADER_LENGTH; left > 0; left--) {
    const header = new ByteReader(pack.read(at, MAX_ENTRY_HEADER), name);
    const { size } = readEntryHeader(header, HASHES.sha1);
    at += header.offset;
    const { data, consumed } = inflate(pack.read(at, deflateBound(size)), size, name, memory)!;
    decoder.decode(data);
    at += consumed;
  }
}

const [work, ...args] = Deno.args;
await WORK[work](...args);
if (IS_WORKER) scope.postMessage("done");
else Deno.exit();
