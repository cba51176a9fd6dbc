// The one place where bytes become text.
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { InputError } from '../../src/formats/input-error.ts';
import { LIMITS } from '../../src/formats/limits.ts';
import { describeFileError } from '../file-error.ts';

const CHUNK_BYTES = 1 << 16;
const TOO_LARGE = `is larger than the limit of ${LIMITS.bytes / 2 ** 20} MiB`;

/** Files that people pass by mistake, by their first bytes. */
const NOT_TEXT: [signature: string, advice: string][] = [
  ['PK\x03\x04', 'an Excel workbook or another zip archive; save it as CSV'],
  ['\xd0\xcf\x11\xe0', 'an Excel workbook; save it as CSV'],
  ['\x93NUMPY', 'a binary NumPy file; write it with numpy.savetxt'],
  ['MATLAB 5.0 MAT', 'a binary MATLAB file; write it with writematrix'],
  ['MATLAB 7.3 MAT', 'a binary MATLAB file; write it with writematrix'],
  ['Octave-1-', 'a binary Octave file; write it with save -text'],
  ['\x89HDF', 'an HDF5 file; save it as CSV'],
  ['\x1f\x8b', 'compressed; unpack it first'],
  ['\xff\xfe\0\0', 'UTF-32; save it as UTF-8'],
  ['\0\0\xfe\xff', 'UTF-32; save it as UTF-8'],
];

function encodingOf(head: Buffer, path: string): string {
  const start = head.toString('latin1', 0, 64);
  const mistake = NOT_TEXT.find(([signature]) => start.startsWith(signature));
  if (mistake) throw new InputError(path, `it is ${mistake[1]}`);
  if (/^(\xff\xfe|[^\0]\0([^\0]\0|$))/.test(start)) return 'utf-16le';
  if (/^(\xfe\xff|\0[^\0](\0[^\0]|$))/.test(start)) return 'utf-16be';
  if (start.includes('\0')) throw new InputError(path, 'it is not a text file');
  try {
    new TextDecoder('utf-8', { fatal: true }).decode(head, { stream: true });
    return 'utf-8';
  } catch {
    // Every number and key is ASCII, so a wrong guess of the code page only blurs titles and comments.
    return 'windows-1252';
  }
}

function attempt<Result>(path: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    throw new InputError(path, `cannot read it: ${describeFileError(error)}`);
  }
}

/** The decoded text, piece by piece. The file is read once, so it may be a pipe. */
function* textChunks(path: string, mostBytes: number): Generator<string, void, void> {
  const file = attempt(path, () => openSync(path, 'r'));
  try {
    const { size } = fstatSync(file);
    const buffer = Buffer.alloc(CHUNK_BYTES);
    let decoder: InstanceType<typeof TextDecoder> | undefined;
    for (let total = 0; ;) {
      const count = attempt(path, () => readSync(file, buffer));
      if (count === 0) break;
      total += count;
      if (Math.max(size, total) > mostBytes) throw new InputError(path, `it ${TOO_LARGE}`);
      decoder ??= new TextDecoder(encodingOf(buffer.subarray(0, count), path));
      yield decoder.decode(buffer.subarray(0, count), { stream: true });
    }
    yield decoder?.decode() ?? '';
  } finally {
    closeSync(file);
  }
}

/** Without the marks that editors leave: byte-order marks and other invisible characters, and DOS's end of file. */
// eslint-disable-next-line no-control-regex
const visible = (text: string): string => text.replace(/[\ufeff\u200b\u200e\u200f\x1a]/g, '');

/** A whole file, with `\n` between its lines. */
export function readTextFile(path: string): string {
  return visible([...textChunks(path, LIMITS.bytes)].join('')).replace(/\r*\n|\r/g, '\n');
}

/** A file of any length, line by line. Lines count from 1. */
export function* readLines(path: string): Generator<{ line: number; text: string }, void, void> {
  let line = 1;
  let unfinished = '';
  let afterReturn = false;
  for (const chunk of textChunks(path, Infinity)) {
    // A CRLF may straddle two chunks.
    const pieces = (afterReturn && chunk.startsWith('\n') ? chunk.slice(1) : chunk).split(/\r\n|\n|\r/);
    afterReturn = chunk.endsWith('\r');
    for (const piece of pieces.slice(0, -1)) {
      yield { line: line++, text: visible(unfinished + piece) };
      unfinished = '';
    }
    unfinished += pieces[pieces.length - 1];
    if (unfinished.length > LIMITS.bytes) throw new InputError(`${path}, line ${line}`, `the line ${TOO_LARGE}`);
  }
  if (unfinished !== '') yield { line, text: visible(unfinished) };
}
