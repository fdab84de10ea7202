import { join } from "@std/path";
import { listDirectory, lstat, makeDirectory } from "../../system/files.ts";
import { share } from "../../system/sharing.ts";
import { copyFile, makeSymlink, readSymlink } from "../../system/syscalls.ts";

/** Copies the user's template, such as their hooks, into a new repository. Nothing is replaced. */
export function copyTemplate(template: string | undefined, destination: string): void {
  if (!template) return;
  for (const entry of listDirectory(template)) {
    if (entry.name.startsWith(".")) continue;
    const [from, to] = [join(template, entry.name), join(destination, entry.name)];
    if (entry.isDirectory) {
      makeDirectory(to);
      copyTemplate(from, to);
    } else if (lstat(to)) continue;
    else if (entry.isSymlink) makeSymlink(readSymlink(from), to);
    else {
      copyFile(from, to);
      share(to);
    }
  }
}
