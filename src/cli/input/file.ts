import { resolve } from "@std/path";
import { GitsnapError } from "../../base/error.ts";
import { readFile } from "../../system/files.ts";
import type { Session } from "../session.ts";

/** The bytes of a file that the user named, or of standard input for `-`. */
export async function readFileOrStdin(
  session: Session,
  file: string,
  what: string,
): Promise<Uint8Array> {
  if (file === "-") return await session.readStdin();
  const bytes = readFile(resolve(session.context.cwd, file));
  if (bytes) return bytes;
  throw new GitsnapError("not_found", `cannot read the ${what} '${file}'`, {
    hint: "Name a file that exists, or - for standard input.",
  });
}
