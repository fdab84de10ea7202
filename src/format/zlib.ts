/**
 * zlib in two forms. The streams load little, and serve loose objects and the reading of large
 * blobs. The one-call forms are several times faster and can tell where compressed data ends, which
 * packs need. They load `node:zlib` (`zlib/engine.ts`), which takes as long as a short command, so
 * the first few objects are inflated without it (`zlib/small_inflate.ts`). Data that is not worth
 * compressing only gets the header, block lengths and checksum of `zlib/framing.ts`.
 *
 * @module
 */
import type * as Zlib from "node:zlib";
import { type Chunks, concatBytes, free, unshared } from "../base/bytes.ts";
import { corrupt, toGitsnapError } from "../base/error.ts";
import { type Allocate, allocateFresh, scratchMemory } from "../base/scratch.ts";
import { ZlibEngine } from "./zlib/engine.ts";
import { adler32, storedBlocks, ZLIB_HEADER, zlibTrailer } from "./zlib/framing.ts";
import { inflateSmall } from "./zlib/small_inflate.ts";

/** Within 4% of the size of zlib's default level, in much less time. */
const BULK_LEVEL = 3;

/** The most bytes in a chunk from `inflateChunks`. */
const LARGEST_OUTPUT = 256 * 1024;

/** Inflating this many bytes without `node:zlib` takes about a third of the time that it loads in. */
let bytesBeforeLoading = 96 * 1024;
/** Setting up to inflate an object takes as long as inflating this many bytes. */
const COST_PER_OBJECT = 1024;

/** `isIncompressible` tries one sample from every stretch of the content. Both are in bytes. */
const [SAMPLE, STRETCH] = [2048, 64 * 1024];

let loaded: typeof Zlib | undefined;
const memory = scratchMemory();
let inflater: ZlibEngine | undefined;
const deflatersByLevel: ZlibEngine[] = [];

function zlib(): typeof Zlib {
  return loaded ??= process.getBuiltinModule("node:zlib");
}

/**
 * Loads `node:zlib` early, for a caller that is about to wait anyway and will need it afterwards.
 */
export function preloadZlib(): void {
  zlib();
}

export function deflate(
  bytes: Uint8Array,
  { level = BULK_LEVEL, allocate = allocateFresh }: { level?: number; allocate?: Allocate } = {},
): Uint8Array {
  if (level > 0 && isIncompressible(bytes)) level = 0;
  const deflater = deflatersByLevel[level] ??= new ZlibEngine(zlib().createDeflate({ level }));
  const output = allocate(deflateBound(bytes.length));
  const done = deflater.run(bytes, output);
  return done
    ? output.subarray(0, done.written)
    : toUint8Array(zlib().deflateSync(bytes, { level }));
}

/**
 * Whether `bytes` are an image, an archive or the like. Deflate is at its slowest on those and saves
 * nothing, so they are stored as they are. One sample that shrinks by 2% makes the effort worth it.
 */
function isIncompressible(bytes: Uint8Array): boolean {
  if (bytes.length < 8 * SAMPLE) return false;
  const step = Math.min(STRETCH, bytes.length >> 1);
  for (let at = step >> 1; at + SAMPLE <= bytes.length; at += step) {
    const sample = bytes.subarray(at, at + SAMPLE);
    if (deflate(sample, { allocate: memory }).length < 0.98 * SAMPLE) return false;
  }
  return true;
}

/** The most that `size` bytes take when deflated by any sensible encoder. */
export function deflateBound(size: number): number {
  return size + Math.ceil(size / 8) + 128;
}

interface InflateInfo {
  buffer: Uint8Array;
  engine: { bytesWritten: number };
}

export interface Inflated {
  data: Uint8Array;
  /** How many bytes of the input were compressed data. */
  consumed: number;
}

/**
 * Inflates the data at the start of `input`, which must come to exactly `size` bytes.
 * Returns `undefined` when `input` ends before the compressed data does.
 */
export function inflate(
  input: Uint8Array,
  size: number,
  what: string,
  allocate: Allocate = allocateFresh,
): Inflated | undefined {
  // Deflate shrinks by 1,032 to 1 at best, so a false size cannot force a large allocation.
  const output = allocate(Math.min(size, input.length * 1032) + 1);
  if (size > bytesBeforeLoading) preloadZlib();
  const done = inflateInto(input, output);
  if (done?.written === size) return { data: output.subarray(0, size), consumed: done.read };

  let result: InflateInfo;
  try {
    const options = { info: true, maxOutputLength: size + 1 };
    result = zlib().inflateSync(input, options) as unknown as InflateInfo;
  } catch (error) {
    if ((error as { code?: string }).code === "Z_BUF_ERROR") return undefined;
    throw corrupt(what, "its compressed data is damaged");
  }
  if (result.buffer.length !== size) throw corrupt(what, "its size is not the declared one");
  return { data: toUint8Array(result.buffer), consumed: result.engine.bytesWritten };
}

function inflateInto(input: Uint8Array, output: Uint8Array): ReturnType<ZlibEngine["run"]> {
  if (!loaded && bytesBeforeLoading > 0) {
    const done = inflateSmall(input, output.subarray(0, bytesBeforeLoading));
    bytesBeforeLoading -= (done?.written ?? 0) + COST_PER_OBJECT;
    if (done) return done;
  }
  return (inflater ??= new ZlibEngine(zlib().createInflate())).run(input, output);
}

/** Inflates all of `input`. Gives `undefined` for anything unusual, such as more than `limit` bytes. */
export function tryInflate(input: Uint8Array, limit: number): Uint8Array | undefined {
  const output = memory(Math.min(8 * input.length, limit + 1));
  const done = inflateInto(input, output);
  if (done) return done.read === input.length ? output.slice(0, done.written) : undefined;
  try {
    const options = { info: true, chunkSize: 4 * input.length + 64, maxOutputLength: limit };
    const { buffer, engine } = zlib().inflateSync(input, options) as unknown as InflateInfo;
    return engine.bytesWritten === input.length ? toUint8Array(buffer) : undefined;
  } catch {
    return undefined;
  }
}

export function crc32(bytes: Uint8Array, soFar = 0): number {
  return bytes.length === 0 ? soFar : zlib().crc32(bytes, soFar);
}

export function deflateChunks(chunks: Chunks): AsyncIterable<Uint8Array> {
  return pipe(chunks, new CompressionStream("deflate"));
}

/** As `deflateChunks`, for a large blob. Each chunk is deflated or stored, whichever suits it. */
export async function* deflateLarge(chunks: Chunks): AsyncGenerator<Uint8Array> {
  const { constants, deflateRawSync } = zlib();
  let checksum = 1;
  yield Uint8Array.from(ZLIB_HEADER);
  for await (const chunk of chunks) {
    checksum = adler32(chunk, checksum);
    // This flush ends the chunk's blocks on a byte, and marks none of them as the last.
    const options = { level: BULK_LEVEL, finishFlush: constants.Z_SYNC_FLUSH };
    yield isIncompressible(chunk)
      ? storedBlocks(chunk)
      : toUint8Array(deflateRawSync(chunk, options));
  }
  yield zlibTrailer(checksum);
}

/** `bytes` as zlib data that is not compressed, which takes no module to make. */
export function uncompressed(bytes: Uint8Array): Uint8Array {
  return concatBytes([
    Uint8Array.from(ZLIB_HEADER),
    storedBlocks(bytes),
    zlibTrailer(adler32(bytes)),
  ]);
}

/** Inflates `chunks`, which must hold compressed data and nothing after it. */
export async function* inflateChunks(chunks: Chunks, what: string): AsyncGenerator<Uint8Array> {
  try {
    for await (const piece of pipe(inSmallPieces(chunks), new DecompressionStream("deflate"))) {
      if (piece.length <= LARGEST_OUTPUT) yield piece;
      else yield* cutUpAndFree(piece);
    }
  } catch (error) {
    if (toGitsnapError(error).code !== "internal") throw error;
    throw corrupt(what, "its compressed data is damaged");
  }
}

function* cutUpAndFree(bytes: Uint8Array): Generator<Uint8Array> {
  for (let at = 0; at < bytes.length; at += LARGEST_OUTPUT) {
    yield bytes.slice(at, at + LARGEST_OUTPUT);
  }
  free(bytes);
}

/** The stream inflates each piece whole, so small pieces bound what one step can allocate. */
async function* inSmallPieces(chunks: Chunks): AsyncGenerator<Uint8Array> {
  const PIECE = 16 * 1024;
  for await (const chunk of chunks) {
    for (let at = 0; at < chunk.length; at += PIECE) yield chunk.subarray(at, at + PIECE);
  }
}

function pipe(
  chunks: Chunks,
  transform: CompressionStream | DecompressionStream,
): ReadableStream<Uint8Array> {
  async function* source(): AsyncGenerator<BufferSource> {
    for await (const chunk of chunks) yield unshared(chunk);
  }
  return ReadableStream.from(source()).pipeThrough(transform);
}

/** A Node buffer's `slice` does not copy and its `subarray` is slow, so none leaves this module. */
function toUint8Array(buffer: Uint8Array): Uint8Array {
  return new Uint8Array(buffer.buffer, buffer.byteOffset, buffer.length);
}
