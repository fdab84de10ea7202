/** The `reftable.*` settings, which only writing needs. */
import { GitsnapError } from "../../../base/error.ts";
import type { Config } from "../../config/config.ts";

export interface ReftableSettings {
  blockSize: number;
  restartInterval: number;
  /** Compaction keeps each table this many times as large as the newer ones together. */
  geometricFactor: number;
  /** How many milliseconds to wait for the lock of a stack. */
  lockTimeout: number;
}

export function reftableSettings(config: Config): ReftableSettings {
  const bounded = (key: string, min: number, max: number) => {
    const value = config.integer(key);
    if (value === undefined || (value >= min && value <= max)) return value;
    throw new GitsnapError("bad_config", `${key} is ${value}, which is out of range`, {
      hint: `Set it to a number from ${min} to ${max}.`,
    });
  };
  // Git waits 100 ms. One lock serves all refs, so it gets the wait that `packed-refs` has.
  const lockTimeout = bounded("reftable.lockTimeout", -1, Number.MAX_SAFE_INTEGER) ?? 1000;
  return {
    blockSize: bounded("reftable.blockSize", 0, 0xffffff) || 4096,
    restartInterval: bounded("reftable.restartInterval", 0, 0xffff) || 16,
    geometricFactor: bounded("reftable.geometricFactor", 0, 256) || 2,
    lockTimeout: lockTimeout < 0 ? Infinity : lockTimeout,
  };
}
