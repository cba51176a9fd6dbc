import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { inert, progressLine } from './terminal.ts';

beforeEach(() => {
  vi.useFakeTimers();
  vi.stubEnv('TERM', 'xterm').stubEnv('NO_COLOR', '');
});
afterEach(() => void vi.useRealTimers().unstubAllEnvs());

/** What is written during work that reports once a second. */
function shown(isTTY, seconds, text = 'working') {
  let written = '';
  const progress = progressLine({ isTTY, columns: 20, write: (piece) => (written += piece) });
  for (let k = 0; k < seconds; k++) {
    vi.advanceTimersByTime(1000);
    progress.update(text);
  }
  progress.clear();
  return written;
}

test('on a terminal, progress is one line that is redrawn and then cleared', () => {
  expect(shown(true, 2)).toBe('\r\x1b[Kworking\r\x1b[Kworking\r\x1b[K');
  expect(shown(true, 1, 'a\nb\x1b[2J and much more')).toBe('\r\x1b[Ka b\\u001b[2J and mu\r\x1b[K');
});

test('when piped or under NO_COLOR it is plain, and only for long work', () => {
  expect(shown(false, 30)).toBe('');
  expect(shown(false, 130)).toBe('working\nworking\n');
  vi.stubEnv('NO_COLOR', '1');
  expect(shown(true, 6)).toBe('working\n');
});

test("foreign text holds no command for GitHub's runner, however it is indented", () => {
  const obeyed = (line) => line.trimStart().startsWith('::') || line.includes('##[');
  const commands = ['::error::a', '  ::stop-commands::b', '\t\u00a0:::c', 'd ##[group]e', '###[error]f'];
  expect(commands.every(obeyed)).toBe(true);
  expect(inert(commands.join('\n')).split('\n').filter(obeyed)).toEqual([]);
  expect(inert('std::vector ## x')).toBe('std::vector ## x');
});
