import type { TrailerSyntax } from "../../format/object/trailers.ts";
import type { Config } from "./config.ts";

/** What the `trailer.*` settings say about how trailers are written. */
export function trailerSyntax(config: Config): TrailerSyntax {
  return {
    separators: config.string("trailer.separators") || ":",
    aliases: config.subsections("trailer")
      .map((name) => ({ name, key: config.string(`trailer.${name}.key`) })),
  };
}
