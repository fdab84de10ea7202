/** What a diff needs of a repository. `--no-index` has the same without one. */
import { type HashAlgorithm, HASHES } from "../../../format/hash.ts";
import type { Settings } from "../../../store/config/config.ts";
import { Index } from "../../../store/index/index.ts";
import { MemoryObjects, type Objects } from "../../../store/objects/objects.ts";
import { inRepository } from "../../../store/programs.ts";
import { Repository } from "../../../store/repository.ts";
import type { ProgramOptions } from "../../../system/program.ts";
import { Attributes } from "../../../worktree/rules/attributes.ts";
import { readWorktreeRules } from "../../../worktree/rules/rule_files.ts";
import { type OptionalRepository, settingsOf } from "../optional_repository.ts";

export interface DiffHost extends Settings {
  hash: HashAlgorithm;
  objects: Objects;
  prefix: string;
  worktree?: string;
}

/** A host whose paths start from the current directory, and whose objects are in memory. */
export function hostWithoutIndex(source: OptionalRepository): DiffHost {
  const { context, config } = settingsOf(source);
  const hash = source.repo?.hash ?? HASHES.sha1;
  return { context, config, hash, objects: new MemoryObjects(hash), prefix: "" };
}

export function repositoryOf(host: DiffHost): Repository | undefined {
  return host instanceof Repository ? host : undefined;
}

/** Where and how a `textconv` or external diff program starts. */
export function programOptions(host: DiffHost): Pick<ProgramOptions, "cwd" | "env"> {
  return host instanceof Repository ? inRepository(host) : {};
}

export function attributesIn(host: DiffHost, index: Index = new Index()): Attributes {
  if (host instanceof Repository) return Attributes.inRepository(host, index);
  const { context, config } = host;
  const read = (path: string) => readWorktreeRules(context, context.cwd, path);
  return new Attributes({ context, config, read });
}
