/** For `tests/commands`, which CI also runs on macOS, with GNU's tools, and in Git Bash on Windows. */
import { IS_LINUX, IS_WINDOWS } from "../../src/system/platform.ts";

/**
 * A test that needs real symlinks, modes or FIFOs, a name that Windows forbids, a hook without
 * `#!`, or a full path in a script or in output. In Git Bash, `ln -s` copies and `chmod +x` does
 * nothing, which a fixture may rely on where git and gitsnap are only compared.
 */
export function unixTest(name, fn) {
  Deno.test({ name, fn, ignore: IS_WINDOWS });
}

/** A test that needs names that differ only in case or are not UTF-8, or glibc's encodings. */
export function linuxTest(name, fn) {
  Deno.test({ name, fn, ignore: !IS_LINUX });
}

/** A double quote for a file's name, where a name can have one. */
export const QUOTE = IS_WINDOWS ? "" : '"';

/** The variables without which Windows's programs fail, and one that keeps `/x` an argument. */
export const SYSTEM_ENV = IS_WINDOWS
  ? {
    ...Object.fromEntries(
      ["SystemRoot", "ComSpec", "PATHEXT", "TEMP", "TMP"].map((name) => [name, Deno.env.get(name)]),
    ),
    MSYS_NO_PATHCONV: "1",
  }
  : {};
