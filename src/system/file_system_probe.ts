import { isNotCapableError } from "./errors.ts";
import { lstat, remove } from "./files.ts";
import { PendingFile } from "./pending_file.ts";
import { IS_WINDOWS } from "./platform.ts";

export interface FileSystemAbilities {
  executableBit: boolean;
  symlinks: boolean;
  ignoresCase: boolean;
  /** `é` and `e` + accent name the same file, as on macOS. */
  ignoresUnicodeForm: boolean;
}

/** Finds out by trying what the file system under `directory` can do. */
export function probeFileSystem(directory: string): FileSystemAbilities {
  const prefix = "tmp_\u00e9_";
  using probe = PendingFile.create(directory, prefix);
  const { path } = probe;
  const existsAs = (spelling: string) => lstat(path.replace(prefix, spelling)) !== undefined;
  const keepsMode = (mode: number) => {
    Deno.chmodSync(path, mode);
    return (lstat(path)!.mode! & 0o100) === (mode & 0o100);
  };
  return {
    executableBit: !IS_WINDOWS && works(() => keepsMode(0o755) && keepsMode(0o644)),
    symlinks: !IS_WINDOWS && works(() => {
      Deno.symlinkSync("target", `${path}.link`);
      remove(`${path}.link`);
      return true;
    }),
    ignoresCase: existsAs(prefix.replace("tmp", "TMP")),
    ignoresUnicodeForm: existsAs(prefix.normalize("NFD")),
  };
}

function works(attempt: () => boolean): boolean {
  try {
    return attempt();
  } catch (error) {
    // Deno makes symlinks only with unrestricted access, which says nothing of the file system.
    return isNotCapableError(error);
  }
}
