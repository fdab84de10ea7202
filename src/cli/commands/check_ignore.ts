import { GitsnapError } from "../../base/error.ts";
import { checkIgnore, type IgnoreCheck } from "../../ops/check_ignore.ts";
import { defineCommand } from "../command.ts";
import { arrivingPaths } from "../input/lines.ts";

export default defineCommand({
  summary: "Tell which paths are ignored, and by which rule",
  usage: ["[<options>] <path>...", "[<options>] --stdin"],
  description: "It exits with 0 if a path is ignored, or with -v if a rule matched, else with 1.",
  flags: {
    verbose: { short: "v", help: "Show the file, line and pattern that decide" },
    "non-matching": { short: "n", help: "With -v, also show paths that no pattern matches" },
    quiet: { short: "q", help: "Answer for one path, by the exit code alone" },
    stdin: { help: "Read the paths from standard input, one a line" },
    z: { help: "With --stdin, part the input and the output with NUL" },
    "no-index": { negated: false, help: "Apply the rules to tracked paths too" },
  },
  examples: [["check-ignore -v build/out.js", "Find out why a file is ignored"]],
  async run({ flags, args }, session) {
    const { verbose, quiet, stdin, z, "non-matching": showsAll } = flags;
    const problem = (stdin && args.length > 0 && "paths cannot be given together with --stdin") ||
      (!stdin && z && "-z needs --stdin") ||
      (!stdin && args.length === 0 && "no path was given") ||
      (quiet && args.length > 1 && "--quiet takes a single path") ||
      (quiet && verbose && "--quiet and --verbose cannot be used together") ||
      (showsAll && !verbose && "--non-matching needs --verbose");
    if (problem) throw new GitsnapError("invalid_argument", problem);

    function format({ path, rule }: IgnoreCheck): string {
      const { source = "", line = "", pattern = "" } = rule ?? {};
      if (z) return `${(verbose ? [source, line, pattern, path] : [path]).join("\0")}\0`;
      const reason = verbose ? `${session.quote(source)}:${line}:${pattern}\t` : "";
      return `${reason}${session.quote(path)}\n`;
    }

    let exitCode = 1;
    const isHit = (check: IgnoreCheck) => verbose ? check.rule !== undefined : check.ignored;
    async function* counted(checks: AsyncIterable<IgnoreCheck>): AsyncGenerator<IgnoreCheck> {
      for await (const check of checks) {
        if (isHit(check)) exitCode = 0;
        yield check;
      }
    }
    const paths = stdin ? arrivingPaths(session.out, z) : args;
    const checks = checkIgnore(session.repo, { paths, noIndex: flags["no-index"] });
    await session.reportEach(counted(checks), (check, out) => {
      if (!quiet && (showsAll || isHit(check))) out.write(format(check));
    });
    return exitCode;
  },
});
