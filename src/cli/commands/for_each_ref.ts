import { forEachRef } from "../../ops/for_each_ref.ts";
import { defineCommand } from "../command.ts";
import { REF_COLOR_FLAG, REF_FILTER_FLAGS, refFilterOf } from "../refs/filter_flags.ts";
import { reportFormatted } from "../refs/format.ts";

const { list: _, ...FILTER_FLAGS } = REF_FILTER_FLAGS;
const LANGUAGES = ["shell", "perl", "python", "tcl"] as const;

export default defineCommand({
  summary: "List refs in a format of your own",
  usage: ["[--format=<format>] [--sort=<field>]... [<options>] [<pattern>...]"],
  description: "A pattern is a full name, its leading directories or a glob. In a format, " +
    "%(<field>) stands for a field and %0a for a byte. Every field but trailers can sort too.\n\n" +
    "Of the ref: refname, symref, upstream and push, each with :short, :lstrip=<n> or " +
    ":rstrip=<n>, the last two also with :track[,nobracket], :trackshort, :remotename or " +
    ":remoteref; HEAD, worktreepath and ahead-behind:<commit>.\n\n" +
    "Of its object or, after *, of what an annotated tag leads to: objectname, tree and parent, " +
    "each with :short[=<n>]; objecttype, objectsize, numparent, object, type, tag and raw; " +
    "author, committer and tagger, each also with name, email[:trim|:localpart|:mailmap] or " +
    "date[:<style>] appended; creator and creatordate; subject[:sanitize], body, " +
    "trailers[:<options>] and contents[:subject|:body|:signature|:size|:lines=<n>].\n\n" +
    "For layout: %(color:<colour>), %(align:<width>[,left|middle|right])...%(end) and " +
    "%(if[:equals=<text>|:notequals=<text>])...%(then)...%(else)...%(end).",
  flags: {
    ...FILTER_FLAGS,
    exclude: { value: "pattern", repeat: true, help: "Leave out those that match the pattern" },
    count: { value: "n", number: true, help: "List only the first n" },
    color: REF_COLOR_FLAG,
    shell: { short: "s", excludes: LANGUAGES, help: "Quote each field for a shell" },
    perl: { short: "p", excludes: LANGUAGES, help: "Quote each field for Perl" },
    python: { excludes: LANGUAGES, help: "Quote each field for Python" },
    tcl: { excludes: LANGUAGES, help: "Quote each field for Tcl" },
  },
  printsData: true,
  examples: [
    [
      'for-each-ref --sort=-committerdate --count=5 --format="%(refname:short)" refs/heads',
      "List the five branches that were last committed to",
    ],
    [
      'for-each-ref --format="%(refname) %(upstream:track)"',
      "Find branches whose upstream is gone",
    ],
  ],
  async run({ flags, args }, session) {
    const { exclude, count, format = "%(objectname) %(objecttype)\t%(refname)" } = flags;
    const refs = await forEachRef(session.repo, { ...refFilterOf(flags, args), exclude, count });
    session.useColor("ui", flags.color);
    const quoting = LANGUAGES.find((name) => flags[name]);
    const style = { format, quoting, omitsEmpty: flags["omit-empty"] };
    await reportFormatted(session, refs, (ref) => ref, style);
  },
});
