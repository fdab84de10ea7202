/** The lines of progress, in git's form: `Receiving objects: 50% (1/2), 1.50 MiB | 2.00 MiB/s`. */
import { counted } from "../base/plural.ts";
import type { Progress } from "../system/context.ts";

/** Work that ends sooner than this shows no progress at all. */
const DELAY = 500;
const INTERVAL = 100;

interface Phase {
  startedAt: number;
  startBytes: number;
  isShown: boolean;
}

/** Decides which reports of progress become lines. Phases may overlap, as in a streamed push. */
export class ProgressMeter {
  /** Whether a transfer gets its summary even if it was too quick to be shown. */
  showsEveryTransfer = false;
  readonly #phases = new Map<string, Phase>();
  #nextLineAt: number = performance.now() + DELAY;
  #justFinished: string | undefined;

  /** The line that is due, if any. The last line of a phase is its summary, which stays. */
  update(progress: Progress, now: number = performance.now()): ProgressLine | undefined {
    const { phase: name, done, total, bytes } = progress;
    const isLast = done === total;
    if (isLast && this.#justFinished === name) return;
    this.#justFinished = isLast ? name : undefined;
    const phase = this.#phases.get(name) ??
      { startedAt: now, startBytes: bytes ?? 0, isShown: false };
    if (isLast) {
      this.#phases.delete(name);
      const isWanted = phase.isShown || (this.showsEveryTransfer && bytes !== undefined);
      return isWanted ? { text: `${describe(progress, phase, now)}, done.`, isLast } : undefined;
    }
    this.#phases.set(name, phase);
    if (now < this.#nextLineAt) return;
    this.#nextLineAt = now + INTERVAL;
    phase.isShown = true;
    return { text: describe(progress, phase, now), isLast };
  }
}

export interface ProgressLine {
  text: string;
  isLast: boolean;
}

function describe({ phase, done, total, bytes }: Progress, since: Phase, now: number): string {
  const count = total ? `${Math.floor(100 * done / total)}% (${done}/${total})` : `${done}`;
  if (bytes === undefined) return `${phase}: ${count}`;
  const seconds = (now - since.startedAt) / 1000;
  const rate = seconds > 0 ? ` | ${byteSize((bytes - since.startBytes) / seconds)}/s` : "";
  return `${phase}: ${count}, ${byteSize(bytes)}${rate}`;
}

/** A size with its unit, as git writes it: 1024 bytes are not yet a KiB. */
export function byteSize(bytes: number): string {
  const power = [3, 2, 1].find((power) => bytes > 1024 ** power);
  if (!power) return counted(Math.round(bytes), "byte");
  return `${(bytes / 1024 ** power).toFixed(2)} ${"KMG"[power - 1]}iB`;
}
