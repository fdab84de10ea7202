/** For the operations that take a repository or, outside one, the surroundings in its place. */
import type { Settings } from "../store/config.ts";
import { loadOuterConfig } from "../store/config_files.ts";
import { Repository } from "../store/repository.ts";
import { Context, type ContextOptions } from "../system/context.ts";

export interface Place {
  repo?: Repository;
  context: Context;
}

export function placeOf(source: Repository | ContextOptions): Place {
  return source instanceof Repository
    ? { repo: source, context: source.context }
    : { context: new Context(source) };
}

export function settingsOf({ repo, context }: Place): Settings {
  return repo ?? { context, config: loadOuterConfig(context) };
}
