/** lint-staged hides unstaged changes while its tasks run. However it ends, all must come back. */
import type { Workspace } from "./workspace.ts";

/** The task rewrites "bad" as "good", and then fails if `../veto` exists. */
const SET_UP = String.raw`
  printf '%s\n' 'for f; do sed s/bad/good/ "$f" >../new; cat ../new >"$f"; done' \
    'test ! -e ../veto' >../task
  echo '{"*.txt": "sh ../task"}' >.lintstagedrc.json
  for name in part.txt 'ä b.txt' other.txt gone.txt; do seq 30 >"$name"; done
  printf 'a\0b' >image.bin; printf 'x\r\ny' >dos.md
  git add .; git commit -qm files
  echo stashed >>other.txt; git stash -q
  # Real git puts its own directory first on a hook's PATH, which would pass by the log.
  printf '#!/bin/sh\nPATH=$HOME/bin:$PATH lint-staged\n' >.git/hooks/pre-commit
  chmod +x .git/hooks/pre-commit

  for name in part.txt 'ä b.txt' new.txt; do { echo bad; seq 30; } >"$name"; done
  printf 'a\0staged\377' >image.bin; printf 'z\r\nx\r\ny' >dos.md
  git add .
  for name in part.txt 'ä b.txt' new.txt other.txt; do echo unstaged >>"$name"; done
  printf 'a\0unstaged\376' >image.bin; printf '\r\nunstaged' >>dos.md; chmod +x part.txt
  rm gone.txt; echo untracked >untracked.txt`;

const UNSTAGED =
  "git diff --binary -U0 | grep -aEv '^(index|@@)'; cat untracked.txt; git stash list";
const EVERYTHING = `git rev-parse HEAD; git ls-files --stage; git status -s; cksum *; ${UNSTAGED}`;

export async function lintStaged(workspace: Workspace): Promise<void> {
  await workspace.real(SET_UP);
  const [everything, unstaged] = [await workspace.real(EVERYTHING), await workspace.real(UNSTAGED)];

  await workspace.tool("touch ../veto; if git commit -m vetoed; then exit 1; fi; rm ../veto");
  await workspace.expect(EVERYTHING, everything);

  await workspace.tool("git commit -m linted");
  await workspace.expect(UNSTAGED, unstaged);
  await workspace.expect(
    "git grep -c good HEAD -- '*.txt' | wc -l | xargs; git grep -l unstaged HEAD || echo none",
    "3\nnone",
  );

  // The task changes the very line that has an unstaged change, so that cannot be put back on top.
  await workspace.real("echo bad >clash.txt; git add clash.txt; echo 'bad, unstaged' >clash.txt");
  const beforeClash = await workspace.real(EVERYTHING);
  await workspace.tool("if git commit -m clash; then exit 1; fi");
  await workspace.expect(EVERYTHING, beforeClash);
}
