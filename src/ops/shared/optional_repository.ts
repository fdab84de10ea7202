/** For the operations that take a repository or, outside one, only a context. */
import type { Settings } from "../../store/config/config.ts";
import { loadOuterConfig } from "../../store/config/files.ts";
import { Repository } from "../../store/repository.ts";
import { Context, type ContextOptions } from "../../system/context.ts";

export interface OptionalRepository {
  repo?: Repository;
  context: Context;
}

export function optionalRepository(source: Repository | ContextOptions): OptionalRepository {
  return source instanceof Repository
    ? { repo: source, context: source.context }
    : { context: new Context(source) };
}

export function settingsOf({ repo, context }: OptionalRepository): Settings {
  return repo ?? { context, config: loadOuterConfig(context) };
}
