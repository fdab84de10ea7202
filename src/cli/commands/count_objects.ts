import { countObjects } from "../../ops/count_objects.ts";
import { defineCommand } from "../command.ts";
import { byteSize } from "../progress.ts";

export default defineCommand({
  summary: "Count the stored objects and the space that they take",
  usage: ["[-v] [-H]"],
  flags: {
    verbose: { short: "v", help: "Count packs and stray files too, and not only loose objects" },
    "human-readable": { short: "H", help: "Give sizes with units, and not in KiB" },
  },
  arity: [0, 0],
  examples: [["count-objects -vH", "Tell how large the repository is"]],
  run({ flags }, session) {
    const size = flags["human-readable"] ? byteSize : (bytes: number) => Math.floor(bytes / 1024);
    return session.report(countObjects(session.repo), (counts, out) => {
      if (!flags.verbose) {
        const unit = flags["human-readable"] ? "" : " kilobytes";
        return out.line(`${counts.loose} objects, ${size(counts.looseBytes)}${unit}`);
      }
      for (const path of counts.garbage) {
        session.context.notice("warning", `garbage found: ${path}`);
      }
      out.line(`count: ${counts.loose}`);
      out.line(`size: ${size(counts.looseBytes)}`);
      out.line(`in-pack: ${counts.packed}`);
      out.line(`packs: ${counts.packs}`);
      out.line(`size-pack: ${size(counts.packBytes)}`);
      out.line(`prune-packable: ${counts.prunable}`);
      out.line(`garbage: ${counts.garbage.length}`);
      out.line(`size-garbage: ${size(counts.garbageBytes)}`);
      for (const path of counts.alternates) out.line(`alternate: ${session.quote(path)}`);
    });
  },
});
