import { quote } from 'shlex';

/**
 * cmd.exe reads it first, and then the program's C runtime. A doubled quote is a quote to the second, and keeps the
 * first within quotes. A percent sign can be escaped only outside them.
 */
export function windowsWord(text: string): string {
  if (/^[\w@+:./\\-]+$/.test(text)) return text;
  const guarded = text.replace(/\\+(?=["%]|$)/g, '$&$&');
  return `"${guarded.replaceAll('"', '""').replaceAll('%', '"^%"')}"`;
}

/** Text as one word of a command for this system's shell, quoted only if it has to be. */
export const shellWord = (text: string): string => (process.platform === 'win32' ? windowsWord : quote)(text);

/** The command that runs a saved counterexample again. `flags` name the subject. */
export const replayCommand = (path: string, flags: readonly string[] = []): string =>
  `npx riptrm replay ${[path.startsWith('-') ? `./${path}` : path, ...flags].map(shellWord).join(' ')}`;
