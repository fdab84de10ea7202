/** For a rule, a workflow whose last step git 2.39 plays differently. See `notation.ts`. */

/** On `main`, with `topic` one commit ahead, which changes `a` and adds `n`. */
const AHEAD = "a=1; save; switch -c topic; a=2; n=new; save; switch main";
/** On `topic`, whose first commit conflicts with `main` and whose second adds `n`. */
const FORKED = "a=1; d/x=x; save; branch topic; a=2; save; switch topic; a=3; save; n=new; save";
const STOPPED = `${FORKED}; rebase main`;
/** On `main`. The first commit of `topic` adds `m`, and the second `n`. */
const TWO = "a=1; save; switch -c topic; m=m; save; n=n; save; switch main";

export const EXAMPLES: Record<string, string> = {
  "a sequence whose first step is refused has not begun": `${TWO}; m=mine; cherry-pick main..topic`,
  "a later step that is refused stays to be done": `${TWO}; n=mine; cherry-pick main..topic`,
  "--skip skips the step that was refused":
    `${TWO}; switch topic; o=o; save; switch main; n=mine; cherry-pick main..topic; cherry-pick --skip`,
  "a sequence with --no-commit can be continued":
    `${FORKED}; switch main; cherry-pick -n main..topic; a=4; add -A; cherry-pick --continue`,
  "--abort keeps a commit that was picked by hand meanwhile":
    `${FORKED}; switch main; cherry-pick main..topic; reset --hard; cherry-pick topic; cherry-pick --abort`,
  "a conflict marker stays on one line, whatever the file is called":
    "a=1|2|3|4|5|6; save; branch topic; !a; new\nline=1|2|3|4|5|x; save; switch topic; a=1|2|3|4|5|y; save; merge main",
  "of two identical successors of a deleted file, the first is its rename":
    "d/a/f=same; d/b=1; save; switch -c topic; !d/a; d/b=2; save; switch main; !d/a; d/e/f=same; d/m2/e/f=same; save; merge topic",
  "a pick or rebase does not begin inside another operation":
    `${TWO}; merge --no-ff --no-commit topic; rebase --autostash topic`,
  "a rebase writes only the files that end up changed":
    "a=1; save; branch topic; b=1; save; switch topic; c=1; save; config core.autocrlf true; rebase main",
  "a rebase does not stop halfway at an untracked file":
    `${TWO}; b=1; save; switch topic; !m; save; m=mine; rebase main`,
  "giving up a step spares an untracked file in a tracked directory's place":
    `${STOPPED}; d=mine; rebase --skip`,
  "giving up a step spares untracked files in a tracked file's place":
    `${STOPPED}; reset --mixed; a/deep=mine; rebase --skip`,
  "staged changes are not taken for a step that was never applied":
    `${STOPPED}; n=mine; rebase --skip; add -A; rebase --continue`,
  "a merge that is refused touches nothing":
    `${AHEAD}; b=1; save; b=2; n=mine; config core.autocrlf true; merge topic`,
  "merge.ff=false does not forbid --squash":
    `${AHEAD}; config merge.ff false; merge --squash topic`,
  "staged changes that are exactly the result are not in the way":
    `${AHEAD}; checkout topic -- .; cherry-pick topic`,
  "staged changes that are exactly the first step's result are not in the way":
    `${TWO}; checkout topic -- m; cherry-pick topic~1 topic`,
  "a merge needs no stash of its own": `${TWO}; b=1; save; i=mine; add -N -- i; merge topic`,
  "a rebase does not stop halfway at a file of its own making":
    "a=1; save; branch topic; b=1; save; switch topic; c=1\r; save; .gitattributes=c text; add -- .gitattributes; commit -m Rules; c=2; save; rebase main",
  "a rebase ends when its branch is at the result already":
    `${FORKED}; reset --hard HEAD~1; rebase main; git update-ref refs/heads/topic main; rebase --skip`,
  "an autostash that cleans nothing ends up in the stash":
    `${TWO}; c=1\r; save; .gitattributes=c text; add -- .gitattributes; commit -m Rules; rebase --autostash topic`,
  "commit -a copes with a file that has gone beside a conflict":
    "a=1; b=1|2|3|4|5|6|7|8|9; save; branch topic; a=2; save; switch topic; a=3; save; merge main; a=1|2|3|4|5|6|7|8|9; !b; commit -a -m Both",
  "a commit at a shallow boundary is not made again, nor undone":
    "a=1; save; a=2; save; push origin main; fetch --depth=1; git reflog expire --expire=all --all; git gc --prune=now; commit --amend -m Again",
  "a sequence stops before a commit at a shallow boundary":
    "a=1; save; b=1; save; a=2; save; a=3; save; push origin main; fetch --depth=3; git reflog expire --expire=all --all; git gc --prune=now; git cherry-pick HEAD~1 HEAD~2; cherry-pick --skip",
  "a commit amended at a shallow boundary keeps its parents":
    "a=1; save; a=2; save; push origin main; fetch --depth=1; commit --amend -m Again",
  "stash does not overwrite untracked files": "a=1; save; a/deep=mine; stash push",
  "stash -u leaves empty directories, which it cannot save":
    "a=1; save; a=2; e/f=1; !e/f; stash push -u",
  "stash -k leaves the staged files intact":
    "a=1; save; a=2; add -A; config core.autocrlf true; stash push -k",
  "stash -k spares an ignored file in the place of a directory whose deletion is staged":
    "d/x=1; save; rm -- d/x; .gitignore=d; add -A; d=mine; stash push -k",
  "stash saves that a directory has replaced a file":
    "a=1; b=1; save; b=2; a/x=1; !a/x; stash push",
  "stash copes with a file that has replaced a directory, or whose deletion is staged":
    "d/x=1; g/x=1; save; d->g; add -A; stash push",
  "stash copes with paths that end up untracked or unchanged":
    "a=1; save; n=1; add -A; !n; stash push -- n",
  "a stash is applied whole or not at all": "a=1; save; a=2; u=1; stash push -u; u=2; stash pop 0",
  "an untracked file that is as the stash has it is not in the way":
    "a=1; save; a=2; u=1; stash push -u; u=1; stash pop 0",
  "stash --index merges the staged changes":
    "a=1|2|3|4; save; a=x|2|3|4; add -A; stash push; a=1|2|y|4; save; stash pop --index 0",
  "a file that already holds what it is to become is not in the way":
    `${AHEAD}; n=new; merge topic`,
  "an untracked file that is as HEAD has it does not stop a skip":
    `${FORKED}; !d; save; rebase main; rm --cached -- d/x; rebase --skip`,
  "apply changes all files or none":
    "a=1; d=1; save; p=--- a/a|+++ /dev/null|@@ -1 +0,0 @@|-1|--- /dev/null|+++ b/d/f|@@ -0,0 +1 @@|+1; apply p",
  "a worktree that cannot be added leaves no branch": "d/x=1; save; worktree add d -b topic",
  "add -N leaves a conflict alone": `${STOPPED}; add -N -- a`,
  "a deleted .gitattributes counts until that is staged":
    ".gitattributes=* text; a=1; save; !.gitattributes; a=2\r; n=2\r; add -A",
  "add --renormalize and commit <path> cope with a file that has gone":
    "a=1; b=1; save; b=2; add -A; !a; b=3; add --renormalize .",
  "add takes a pattern for tracked files in an ignored directory":
    "d/x=1; save; .gitignore=d/; d/x=2; add -- d*",
  "add does not complain of an ignored path that is excluded":
    ".gitignore=o; save; o=1; a=1; add -- . :!o",
  "mv moves a directory from which a tracked file was deleted":
    "d/x=1; d/y=2; save; !d/x; mv -- d e",
  "mv does not move through a symlink": "a=1; d/x=1; g->d; save; mv -- a g/a",
  "add --chmod changes all files or none": "a=1; save; g->a; add --chmod=+x -- .",
  "a tracked file below a symlink has gone": "d/x=1; g/x=1; save; g->d; rm -f -- g/x",
  "a tracked file below a symlink is not in the way":
    "d/x=1; g/x=22; save; branch topic; !g; save; switch topic; g->d; switch main",
  "an untracked symlink in a tracked directory's place is in the way":
    "d/x=1; save; branch topic; d/x=2; save; d->missing; switch topic",
  "a staged file is not swapped for a directory, nor the reverse":
    `${AHEAD}; n/deep=mine; add -A; switch topic`,
  "new files in a directory that has replaced a file outlast that file's removal":
    `${AHEAD}; switch topic; n/deep=mine; add -A; switch main`,
  "rm refuses a file that has become a directory": "a=1; b=1; save; b/deep=1; rm -f -- a b",
  "nothing lies below a symlink that leads to itself":
    "a=1; d/x=1; save; d->d; a=2; commit -a -m Next",
  "the current directory stays when it becomes empty": "a=1; save; d/n=1; add -A; in d stash push",
  "a file does not replace the current directory": "g=1; save; g/h=1; add -A; in g stash push",
  "a rebase does not stop halfway at the current directory":
    "a=1; save; branch topic; d=1; save; d/x=1; save; in d rebase -f topic",
  "the current directory can stay where it has replaced a tracked file":
    `${AHEAD}; switch topic; n/deep=mine; in n switch -f main`,
  "a shallow fetch from an empty remote succeeds": "save; fetch --depth=1",
  "--deepen moves only the boundary of the branch that is fetched":
    `${TWO}; push origin main topic; fetch --depth=1; fetch --deepen=1 origin main`,
};
