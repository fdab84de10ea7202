/** What signing and checking share: which program does it, and the files that it is handed. */
import { join } from "@std/path";
import { encodeText } from "../../base/text.ts";
import { onInterrupt } from "../../system/cleanup.ts";
import { removeAll } from "../../system/files.ts";
import { makeTempDirectory, writeFile } from "../../system/syscalls.ts";
import type { Config } from "../config/config.ts";

const PROGRAMS = { openpgp: "gpg", x509: "gpgsm", ssh: "ssh-keygen" } as const;

export type SignatureFormat = keyof typeof PROGRAMS;

export function programFor(config: Config, format: SignatureFormat): string {
  return configuredProgram(config, format) ?? PROGRAMS[format];
}

/** Unlike other programs in config, this one is named by a path and not by shell text. */
export function configuredProgram(config: Config, format: SignatureFormat): string | undefined {
  const path = (key: string) => config.path(key, (entry) => config.mayRun(entry));
  return path(`gpg.${format}.program`) ?? (format === "openpgp" ? path("gpg.program") : undefined);
}

/** Calls `use` with the path of a file that holds `text`, and removes it afterwards. */
export async function withTempFile<T>(
  name: string,
  text: string,
  use: (path: string) => Promise<T>,
): Promise<T> {
  const directory = makeTempDirectory("gitsnap-");
  const removeDirectory = () => removeAll(directory);
  using cleanup = new DisposableStack();
  cleanup.defer(removeDirectory);
  cleanup.defer(onInterrupt(removeDirectory));
  const path = join(directory, name);
  writeFile(path, encodeText(text));
  return await use(path);
}
