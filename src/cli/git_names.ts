// Written by scripts/git_names.ts from git's documentation. Do not edit.

/** Git's commands that gitsnap lacks. */
export const LACKING_COMMANDS = `
  am annotate archimport archive backfill bisect bugreport bundle check-attr check-mailmap
  check-ref-format checkout-index cherry citool column commit-graph credential
  credential-cache credential-store cvsexportcommit cvsimport cvsserver daemon diagnose
  diff-pairs difftool fast-export fast-import fetch-pack filter-branch fmt-merge-msg
  for-each-repo format-patch format-rev fsck-objects get-tar-commit-id gui history hook
  http-backend http-fetch http-push imap-send index-pack init-db instaweb
  interpret-trailers last-modified mailinfo mailsplit maintenance merge-file merge-index
  merge-one-file merge-tree mergetool mktag mktree multi-pack-index notes p4 pack-objects
  pack-redundant pack-refs patch-id prune prune-packed quiltimport range-diff read-tree
  receive-pack refs remote-ext remote-fd repack replace replay repo request-pull rerere
  send-email send-pack sh-i18n sh-setup shell show-branch show-index sparse-checkout stage
  stripspace svn unpack-file unpack-objects update-server-info upload-archive upload-pack
  url-parse var verify-commit verify-pack verify-tag whatchanged`;

/** Rows of `<commands>: <flags that they lack>;`. The flags of "git" go before the command. */
export const LACKING_FLAGS = `
  add checkout commit diff diff-files diff-index diff-tree log reflog reset restore show
    stash: inter-hunk-context;
  add checkout commit reset restore: U unified;
  add clean commit: i;
  add clean: interactive;
  add log reflog rev-list shortlog show: ignore-missing;
  add reset: refresh;
  add: e edit warn-embedded-repo;
  apply diff diff-files stash: ours theirs;
  apply:
    N add build-fake-ancestor inaccurate-eof intent-to-add union unsafe-paths;
  blame branch diff-files log reflog show: c;
  blame rev-list: encoding;
  blame show: reverse;
  blame: S color-by-age color-lines h score-debug show-stats;
  branch fetch pull: set-upstream;
  branch ls-files: recurse-submodules;
  branch rebase: C;
  branch tag: create-reflog;
  branch: copy edit-description;
  cat-file fetch pull rev-list: filter;
  cat-file grep: textconv;
  cat-file rev-list: z;
  cat-file:
    Z batch-all-objects batch-command buffer filters follow-symlinks mailmap path unordered
    use-mailmap;
  checkout commit: pathspec-file-nul pathspec-from-file;
  checkout diff-index log rebase reflog restore show switch: m;
  checkout log rebase reflog restore rev-list shortlog show switch: merge;
  checkout restore switch: conflict;
  checkout restore: ignore-skip-worktree-bits;
  checkout: l;
  cherry-pick merge rebase revert: rerere-autoupdate;
  cherry-pick pull revert: cleanup;
  cherry-pick rebase revert: strategy;
  cherry-pick rebase: allow-empty-message ff r;
  cherry-pick: empty keep-redundant-commits;
  clone fetch ls-remote pull: server-option upload-pack;
  clone fetch pull: shallow-exclude shallow-since;
  clone fetch: u;
  clone init: separate-git-dir shared;
  clone log ls-files reflog rev-list shortlog show: sparse;
  clone rebase: s;
  clone submodule: dissociate reference;
  clone: also-filter-submodules bundle-uri reference-if-able revision;
  commit log reflog show: t;
  commit: include post-rewrite status template;
  config: blob comment expiry-date get-color get-colorbool get-urlmatch url;
  describe ls-files: debug;
  describe pull rev-parse show: all;
  describe: broken candidates;
  diff diff-files diff-index diff-tree grep log reflog show stash: W function-context;
  diff diff-files diff-index diff-tree log ls-files reflog show stash: X;
  diff diff-files diff-index diff-tree log merge pull reflog show stash: compact-summary;
  diff diff-files diff-index diff-tree log reflog show stash:
    B D I R anchored break-rewrites color-moved-ws cumulative dirstat dirstat-by-file
    find-copies-harder find-object ignore-blank-lines ignore-cr-at-eol ignore-matching-lines
    irreversible-delete line-prefix max-depth output-indicator-context output-indicator-new
    output-indicator-old rename-empty rotate-to skip-to ws-error-highlight;
  diff diff-files stash: 0 1 2 3 base;
  diff-files diff-index diff-tree log reflog show stash: ita-invisible-in-index output;
  diff-files: cc;
  diff-tree log reflog rev-list show: expand-tabs;
  diff-tree log reflog show: combined-all-paths show-notes show-notes-by-default standard-notes;
  fetch for-each-ref log reflog rev-list shortlog show: stdin;
  fetch ls-files pull: k;
  fetch ls-remote pull: o;
  fetch pull push: 4 6 ipv4 ipv6;
  fetch pull:
    atomic keep negotiate-only negotiation-include negotiation-restrict negotiation-tip
    porcelain prefetch refmap show-forced-updates update-shallow;
  fetch:
    multiple recurse-submodules-default refetch submodule-prefix update-head-ok
    write-commit-graph;
  for-each-ref: include-root-refs start-after;
  fsck rebase reflog: verbose;
  fsck rev-parse show: tags;
  fsck: cache connectivity-only lost-found name-objects references root;
  gc: cruft detach expire-to force keep-largest-pack max-cruft-size;
  git:
    attr-source bare exec-path html-path info-path list-cmds man-path namespace;
  grep: O open-files-in-pager;
  hash-object: literally;
  log ls-files reflog rev-list rev-parse shortlog show: exclude;
  log reflog rev-list rev-parse shortlog show: exclude-hidden glob;
  log reflog rev-list shortlog show:
    alternate-refs ancestry-path bisect boundary dense exclude-first-parent-only grep-reflog
    max-count-oldest maximal-only reflog remove-empty show-pulls simplify-by-decoration
    simplify-merges since-as-filter single-worktree;
  log reflog rev-list show:
    author-date-order children do-walk graph-lane-limit show-linear-break;
  log reflog show stash: ignore-submodules;
  log reflog show:
    L clear-decorations dd decorate-refs decorate-refs-exclude full-diff log-size
    remerge-diff source;
  ls-files ls-tree rev-list: format;
  ls-files:
    abbrev deduplicate directory empty-directory eol exclude-from exclude-per-directory f
    killed resolve-undo with-tree x;
  ls-remote: sort;
  merge pull rebase show submodule: n;
  merge pull: summary;
  merge-base: fork-point independent octopus;
  merge: into-name overwrite-ignore;
  pull reflog: dry-run;
  pull: a append j jobs;
  push: exec receive-pack repo thin;
  rebase tag: trailer;
  rebase:
    apply committer-date-is-author-date ignore-date ignore-whitespace keep-base keep-empty
    reapply-cherry-picks reset-author-date signoff stat v whitespace;
  reflog rev-list shortlog show: g walk-reflogs;
  reflog rev-list show: graph;
  reflog: expire expire-unreachable rewrite stale-fix updateref;
  rev-list:
    bisect-all bisect-vars commit-header date disk-usage exclude-promisor-objects
    filter-print-omitted filter-provided-objects header in-commit-order indexed-objects
    max-age min-age missing object-names objects objects-edge objects-edge-aggressive oneline
    pretty progress quiet relative-date show-signature timestamp unpacked use-bitmap-index;
  rev-parse show: after before branches not remotes since until;
  rev-parse:
    default disambiguate flags keep-dashdash local-env-vars output-object-format parseopt
    prefix resolve-git-dir revs shared-index-path sq sq-quote stop-at-non-option stuck-long
    symbolic;
  show-ref: exclude-existing exists;
  show:
    E F P all-match author basic-regexp cherry cherry-mark cherry-pick committer date-order
    extended-regexp fixed-strings follow full-history grep invert-grep left-only left-right
    max-count max-parents merges min-parents parents perl-regexp right-only skip topo-order
    walk;
  stash: exit-code label-base label-ours label-theirs print text to-ref;
  status: find-renames;
  submodule: files summary-limit;
  update-index:
    force-untracked-cache fsmonitor fsmonitor-valid ignore-skip-worktree-entries
    index-version show-index-version split-index test-untracked-cache unresolve
    untracked-cache;`;
