/** A filter that the config defines: `filter.<name>.process`, or else `.clean` and `.smudge`. */
import type { Chunks } from "../../base/bytes.ts";
import { GitsnapError, hasCode } from "../../base/error.ts";
import { expandPlaceholders, inRepository } from "../../store/programs.ts";
import { shellCommand, streamThroughProgram } from "../../system/program.ts";
import type { Filter, FilterHost } from "./filter.ts";
import { type FilterCommand, FilterProcess, type FilterRequest } from "./filter_process.ts";

export function openProgramFilter(host: FilterHost, name: string): Filter {
  const { config, context, repo, top } = host;
  const options = repo ? inRepository(repo) : { cwd: top };
  const isRequired = config.boolean(`filter.${name}.required`) ?? false;
  const programs = new Map<string, string | undefined>();
  // Asked once, since each refusal to run another user's program is a warning.
  const programFor = (key: string) =>
    programs.getOrInsertComputed(key, () => config.program(`filter.${name}.${key}`));
  let process: FilterProcess | undefined;

  async function outputOf(request: FilterRequest, content: Chunks): Promise<Chunks | undefined> {
    const server = programFor("process");
    if (server) {
      process ??= new FilterProcess(context, shellCommand(server), options);
      return await process.accepts(request.command) ? process.run(request, content) : undefined;
    }
    const program = programFor(request.command);
    if (!program) return undefined;
    const command = shellCommand(expandPlaceholders(program, { f: request.pathname }));
    return streamThroughProgram(context, command, content, options);
  }

  async function* run(request: FilterRequest, content: Chunks): AsyncGenerator<Uint8Array> {
    try {
      const output = await outputOf(request, content);
      if (!output && isRequired) {
        throw new GitsnapError("program_failed", "it has no program to run");
      }
      yield* output ?? content;
    } catch (error) {
      throw hasCode(error, "program_failed")
        ? failure(request.command, request.pathname, error)
        : error;
    }
  }

  function failure(command: FilterCommand, path: string, cause: GitsnapError): GitsnapError {
    const key = `filter.${name}.${programFor("process") ? "process" : command}`;
    const message = `${path}: ${command} filter '${name}' failed: ${cause.message}`;
    return new GitsnapError("program_failed", message, {
      hint: `Check the program in ${key}, then run the command again.`,
      data: { path, filter: name },
      cause,
    });
  }

  return {
    isOptional: !isRequired,
    clean: ({ path }, { read }) => run({ command: "clean", pathname: path }, read()),
    smudge: ({ path, oid }, { read }) =>
      run({ command: "smudge", pathname: path, blob: oid }, read()),
    close: async () => await process?.stop(),
  };
}
