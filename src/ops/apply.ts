/**
 * `apply` reads every patch (apply/read.ts), has the `Patcher` in shared/patch/ work out the result
 * in memory, and writes it only if all of it fits.
 *
 * @module
 */
import { GitsnapError, hasCode } from "../base/error.ts";
import { counted } from "../base/plural.ts";
import { encodeText, printable } from "../base/text.ts";
import { Mode } from "../format/object/tree.ts";
import { countMarked, formatHunk } from "../format/patch/hunk.ts";
import type { FilePatch } from "../format/patch/parse.ts";
import type { Config } from "../store/config/config.ts";
import { lockIndex, readIndex } from "../store/index/io.ts";
import type { Repository } from "../store/repository.ts";
import type { ContextOptions } from "../system/context.ts";
import { readPatch } from "./apply/read.ts";
import type { ApplyPatchOptions, ApplyPatchResult, PatchedFile } from "./apply/types.ts";
import { type OptionalRepository, optionalRepository } from "./shared/optional_repository.ts";
import { Patcher } from "./shared/patch/patcher.ts";
import { type Content, type PatchScope, PatchTarget } from "./shared/patch/target.ts";

interface Diff {
  name: string;
  patches: FilePatch[];
  skipped: string[];
}

/**
 * Applies a patch to the files, the index or both. Unless `reject` is set, all of it is applied, or
 * it fails with `patch_failed` and nothing is. Outside a repository, pass options such as `{ cwd }`.
 */
export async function applyPatch(
  where: Repository | ContextOptions,
  options: ApplyPatchOptions,
): Promise<ApplyPatchResult> {
  const source = optionalRepository(where);
  const { repo } = source;
  const { patch, names, dryRun } = options;
  const scope = scopeOf(source, options);
  const diffs = [patch].flat().map((content, i): Diff => {
    const name = names?.[i] ?? "the patch";
    return { name, ...readPatch(source, { name, content }, options) };
  });
  const skipped = diffs.flatMap((diff) => diff.skipped);
  if (dryRun === "read") {
    const files = diffs.flatMap(({ patches }) => patches.map(describe));
    return { isClean: true, files, skipped, whitespace: [] };
  }

  using locked = scope === "files" || dryRun ? undefined : await lockIndex(repo!);
  const index = locked?.index ?? (repo && await readIndex(repo));
  await using target = new PatchTarget(source, scope, index);
  const { contents, files, whitespace } = await plan(target, diffs, options);
  target.check(contents);
  if (!dryRun) await target.write(contents);
  await locked?.commit();
  const isClean = !files.some(({ merge, failure, offsets }) =>
    merge === "conflicted" || failure || offsets?.includes(null)
  );
  return { isClean, files, skipped, whitespace };
}

function scopeOf({ repo }: OptionalRepository, options: ApplyPatchOptions): PatchScope {
  const { threeWay, reject, to = threeWay ? "both" : "files" } = options;
  if (threeWay && (reject || to === "files")) {
    throw new GitsnapError(
      "invalid_argument",
      "--3way needs the index, and cannot go with --reject",
    );
  }
  if (reject && to === "index") {
    throw new GitsnapError(
      "invalid_argument",
      "--reject writes files, so it cannot go with --cached",
    );
  }
  if (repo || to === "files") return to;
  throw new GitsnapError("not_a_repository", "outside a repository there is no index to patch", {
    hint: "Leave out --index, --cached and --3way.",
  });
}

async function plan(
  target: PatchTarget,
  diffs: readonly Diff[],
  options: ApplyPatchOptions,
): Promise<Pick<ApplyPatchResult, "files" | "whitespace"> & Pick<Patcher, "contents">> {
  const { config } = target;
  const action = options.whitespace ?? configuredAction(config, options);
  const ignored = config.choice("apply.ignoreWhitespace", [
    "change",
    "no",
    "none",
    "never",
    "false",
  ]);
  const patcher = new Patcher(target, {
    ...options,
    whitespace: action === "nowarn" ? undefined : action === "fix" ? "fix" : "find",
    ignoreWhitespace: options.ignoreWhitespace ?? ignored === "change",
  });
  const files: PatchedFile[] = [];
  const whitespace: ApplyPatchResult["whitespace"] = [];
  for (const { name, patches } of diffs) {
    patcher.startDiff(patches);
    for (const patch of patches) {
      const file = describe(patch);
      files.push(file);
      try {
        const { fits, merge, problems } = await patcher.add(patch);
        Object.assign(file, { offsets: fits.map((fit) => fit?.offset ?? null), merge });
        for (const it of problems) {
          whitespace.push({ patch: name, ...it, isFixed: action === "fix" });
        }
        if (!fits.every(Boolean)) patcher.contents.set(`${file.path}.rej`, rejectsOf(file, patch));
      } catch (error) {
        if (!hasCode(error, "patch_failed")) throw error;
        file.failure = error.message;
      }
    }
  }
  if (action === "error" && whitespace.length > 0) throw whitespaceRefusal(whitespace);
  const failed = options.reject ? [] : files.filter(({ failure }) => failure);
  if (failed.length === 0) return { contents: patcher.contents, files, whitespace };
  throw new GitsnapError("patch_failed", failed.map(({ failure }) => failure).join("\n"), {
    hint: "Nothing has changed. --3way can merge a patch, and --reject applies what fits of it.",
    data: { paths: failed.map(({ path }) => path) },
  });
}

function configuredAction(
  config: Config,
  { dryRun }: ApplyPatchOptions,
): ApplyPatchOptions["whitespace"] {
  const actions = ["nowarn", "warn", "fix", "strip", "error", "error-all"] as const;
  const action = config.choice("apply.whitespace", actions) ?? (dryRun ? "nowarn" : "warn");
  return action === "strip" ? "fix" : action === "error-all" ? "error" : action;
}

function whitespaceRefusal(problems: ApplyPatchResult["whitespace"]): GitsnapError {
  const lines = problems.map(({ patch, line, problem }) => `\n${patch}:${line}: ${problem}.`);
  const message = `whitespace errors in ${counted(lines.length, "added line")}:${lines.join("")}`;
  return new GitsnapError("invalid_argument", printable(message), {
    hint: "Nothing has changed. --whitespace=fix corrects them, and --whitespace=warn keeps them.",
  });
}

function describe(patch: FilePatch): PatchedFile {
  const { oldPath, newPath, oldMode, newMode, similarity, isCopy, binary } = patch;
  const lines = patch.hunks.flatMap((hunk) => hunk.lines);
  const moved = isCopy ? "copied" : "renamed";
  const kind = !oldPath ? "added" : !newPath ? "deleted" : oldPath === newPath ? "modified" : moved;
  return {
    path: newPath ?? oldPath!,
    kind,
    ...kind === moved && { oldPath, similarity },
    oldMode,
    newMode,
    ...!binary && { additions: countMarked(lines, "+"), deletions: countMarked(lines, "-") },
  };
}

function rejectsOf({ path, offsets }: PatchedFile, { hunks }: FilePatch): Content {
  const rejected = hunks.filter((_, i) => offsets![i] === null).map(formatHunk).join("");
  const text = `diff a/${path} b/${path}\t(rejected hunks)\n${rejected}`;
  return { mode: Mode.file, data: encodeText(text), isUntracked: true };
}
