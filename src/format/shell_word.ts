/** One word for a POSIX shell, whatever it holds, in the form that `git-shell` takes too. */
export function quoteForShell(word: string): string {
  return `'${word.replace(/['!]/g, "'\\$&'")}'`;
}
