/** Leaves a file's patch to the program in `diff.<driver>.command`, `GIT_EXTERNAL_DIFF` or `diff.external`. */
import { GitsnapError } from "../../base/error.ts";
import { printable } from "../../base/text.ts";
import { parseBoolean } from "../../format/config/parse.ts";
import { Mode } from "../../format/object/tree.ts";
import { attributesIn, programOptions } from "../../ops/shared/diff/host.ts";
import type { FileDiff } from "../../ops/shared/diff/types.ts";
import { type DiffSide, VersionFiles } from "../../ops/shared/diff/version_files.ts";
import { shellCommand, startProgram } from "../../system/program.ts";
import type { Attributes } from "../../worktree/rules/attributes.ts";
import { extendedHeaders } from "./patch.ts";
import type { DiffWriter } from "./writer.ts";

interface Program {
  command: string;
  /** Whether it exits with 1 for files that differ and 0 for equal ones, as `diff` does. */
  trustsExitCode: boolean;
}

/** A file's place among those of one diff, from 1. */
interface Position {
  number: number;
  total: number;
}

export class ExternalDiff {
  readonly #writer: DiffWriter;
  readonly #attributes: Attributes;
  readonly #configured = new Map<string, Program | undefined>();

  constructor(writer: DiffWriter) {
    this.#writer = writer;
    this.#attributes = attributesIn(writer.host);
  }

  /** As in git, a combined diff never has one. */
  async programFor({ path, oldPath = path, parents }: FileDiff): Promise<Program | undefined> {
    if (parents) return undefined;
    const { env } = this.#writer.session.context;
    const driver = (await this.#attributes.of(oldPath)).get("diff");
    const own = typeof driver === "string" && this.#fromConfig(`diff.${driver}`, "command");
    if (own) return own;
    if (!env.GIT_EXTERNAL_DIFF) return this.#fromConfig("diff", "external");
    const trustsExitCode = parseBoolean(env.GIT_EXTERNAL_DIFF_TRUST_EXIT_CODE ?? "") ?? false;
    return { command: env.GIT_EXTERNAL_DIFF, trustsExitCode };
  }

  /** Returns whether the file differs, which it does unless the program is trusted and denies it. */
  async run(
    program: Program,
    file: FileDiff,
    position: Position,
    isQuiet = false,
  ): Promise<boolean> {
    const { host, session: { context, out } } = this.#writer;
    using files = new VersionFiles(host, this.#attributes);
    const command = shellCommand(program.command, await this.#argumentsFor(file, files));
    const { cwd, env } = programOptions(host);
    await out.flush();
    const stdout = isQuiet ? "null" : out.isTerminal && !out.isPaged ? "inherit" : "piped";
    const child = startProgram(context, command, {
      cwd,
      env: {
        ...env,
        ...out.isPaged && { GIT_PAGER_IN_USE: "true" },
        GIT_DIFF_PATH_COUNTER: `${position.number}`,
        GIT_DIFF_PATH_TOTAL: `${position.total}`,
      },
      stdin: "inherit",
      stdout,
      stderr: "inherit",
    });
    for await (const chunk of stdout === "piped" ? child.stdout : []) {
      out.write(chunk);
      await out.flush();
    }
    const { code } = await child.status;
    if (code === 0) return !program.trustsExitCode;
    if (code === 1 && program.trustsExitCode) return true;
    const message = `the external diff exited with ${code}, stopping at '${printable(file.path)}'`;
    throw new GitsnapError("program_failed", message, {
      hint: "Use --no-ext-diff for gitsnap's own patch.",
      data: { path: file.path },
    });
  }

  #fromConfig(section: string, name: string): Program | undefined {
    const { config } = this.#writer.session;
    return this.#configured.getOrInsertComputed(section, () => {
      const command = config.program(`${section}.${name}`);
      const trustsExitCode = config.boolean(`${section}.trustExitCode`) ?? false;
      return command ? { command, trustsExitCode } : undefined;
    });
  }

  /** The path; each side's file, id and mode; and after a rename the new path and its headers. */
  async #argumentsFor(file: FileDiff, files: VersionFiles): Promise<string[]> {
    const { path, oldPath = path, before, after, unstaged } = file;
    if (file.kind === "unmerged") return [path];
    const { zeroOid } = this.#writer.host.hash;
    const describe = async (side: DiffSide | undefined) => {
      if (!side) return ["/dev/null", ".", "."];
      const isStored = !side.unstaged || side.mode === Mode.gitlink;
      return [await files.fileOf(side), isStored ? side.oid : zeroOid, side.mode];
    };
    const headers = () => extendedHeaders(this.#writer, file).map((line) => `${line}\n`).join("");
    return [
      oldPath,
      ...await describe(before && { ...before, path: oldPath }),
      ...await describe(after && { ...after, path, unstaged }),
      ...oldPath === path ? [] : [path, headers()],
    ];
  }
}
