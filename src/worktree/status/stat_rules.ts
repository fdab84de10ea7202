/** What stat data proves, as plain data and pure functions, so that worker threads can judge too. */
import type { FileStat } from "../../format/index/file.ts";
import { type FileMode, isRegularFile, Mode } from "../../format/object/tree.ts";
import type { Config } from "../../store/config/config.ts";
import { isSameStat } from "../../store/index/file_stat.ts";
import { IS_WINDOWS } from "../../system/platform.ts";
import type { DiskFile } from "../disk.ts";

/** How far the file system is trusted. */
export interface StatRules {
  trustsExecutableBit: boolean;
  hasSymlinks: boolean;
  trustsCtime: boolean;
  checksInode: boolean;
}

export function configuredStatRules(config: Config): StatRules {
  return {
    trustsExecutableBit: !IS_WINDOWS && (config.boolean("core.fileMode") ?? true),
    hasSymlinks: config.boolean("core.symlinks") ?? true,
    checksInode: config.choice("core.checkStat", ["default", "minimal"]) !== "minimal",
    trustsCtime: config.boolean("core.trustCtime") ?? true,
  };
}

/** The mode that a file would be staged with. What the file system cannot show stays as `staged`. */
export function modeToStage(rules: StatRules, { kind }: DiskFile, staged?: FileMode): FileMode {
  if (kind === "symlink") return Mode.symlink;
  if (kind === "directory") return Mode.gitlink;
  if (staged === Mode.symlink && !rules.hasSymlinks) return staged;
  if (!rules.trustsExecutableBit) return staged && isRegularFile(staged) ? staged : Mode.file;
  return kind === "executable" ? Mode.executable : Mode.file;
}

export function hasRecordedStat(rules: StatRules, { stat }: DiskFile, recorded: FileStat): boolean {
  if (rules.checksInode) return isSameStat(recorded, stat, rules.trustsCtime);
  return recorded.size === stat.size && recorded.mtime === stat.mtime;
}
