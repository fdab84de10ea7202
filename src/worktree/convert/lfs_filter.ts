/** `filter=lfs`. Files are compared by their pointers; storing or downloading one is refused. */
import { GitsnapError } from "../../base/error.ts";
import { encodeText } from "../../base/text.ts";
import { HASHES } from "../../format/hash.ts";
import type { Filter, FilterHost } from "./filter.ts";

export function openLfsFilter({ config, context }: FilterHost): Filter {
  const refusal = (path: string) =>
    new GitsnapError("unsupported", `'${path}' needs the filter 'lfs', which is not supported`, {
      hint: "Use git for this file, or leave it out with the pathspec ':!<path>'.",
      data: { path },
    });
  return {
    async *clean({ path, isStored }, { size, read }) {
      if (isStored) throw refusal(path);
      const hasher = HASHES.sha256.createHasher();
      for await (const chunk of read()) {
        hasher.update(chunk);
        await context.checkpoint();
      }
      const version = "https://git-lfs.github.com/spec/v1";
      yield encodeText(`version ${version}\noid sha256:${hasher.digest("hex")}\nsize ${size}\n`);
    },
    smudge: (_file, content) => content.read(),
    prepare([{ path }]) {
      const isSetUp = ["smudge", "process"].some((key) => config.string(`filter.lfs.${key}`));
      return isSetUp ? Promise.reject(refusal(path)) : Promise.resolve();
    },
  };
}
