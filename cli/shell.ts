/** Text as one word of a POSIX shell command, quoted only if it has to be. */
export function shellWord(text: string): string {
  if (/^[\w@%+=:,./-]+$/.test(text)) return text;
  return /["$`\\!]/.test(text) ? `'${text.replaceAll("'", `'\\''`)}'` : `"${text}"`;
}

/** The command that runs a saved counterexample again. `flags` name the subject. */
export const replayCommand = (path: string, flags: readonly string[] = []): string =>
  `npx riptrm replay ${[path.startsWith('-') ? `./${path}` : path, ...flags].map(shellWord).join(' ')}`;
