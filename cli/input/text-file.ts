// The one place where bytes become text.
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { InputError } from '../../src/formats/input-error.ts';
import { LIMITS, TOO_LARGE } from '../../src/formats/limits.ts';
import { describeFileError } from '../file-error.ts';

const CHUNK_BYTES = 1 << 16;

/** Files that people pass by mistake, by their first bytes. */
const NOT_TEXT: [signature: string, advice: string][] = [
  ['PK\x03\x04', 'an Excel workbook or another zip archive; save it as CSV'],
  ['\xd0\xcf\x11\xe0', 'an Excel workbook; save it as CSV'],
  ['\x93NUMPY', 'a NumPy file, where text belongs'],
  ['MATLAB 5.0 MAT', 'a MATLAB file, where text belongs'],
  ['MATLAB 7.', 'a MATLAB file of version 7.3, which is HDF5; write it with save -v7'],
  ['Octave-1-', 'a binary Octave file; write it with save -v7'],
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

/** The file is read once, so it may be a pipe. */
function* byteChunks(path: string, mostBytes: number): Generator<Buffer, void, void> {
  const file = attempt(path, () => openSync(path, 'r'));
  try {
    const { size } = fstatSync(file);
    for (let total = 0; ;) {
      const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
      const count = attempt(path, () => readSync(file, buffer));
      if (count === 0) break;
      total += count;
      if (Math.max(size, total) > mostBytes) throw new InputError(path, `it ${TOO_LARGE}`);
      yield buffer.subarray(0, count);
    }
  } finally {
    closeSync(file);
  }
}

function* textChunks(chunks: Iterable<Buffer>, path: string): Generator<string, void, void> {
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  for (const chunk of chunks) {
    decoder ??= new TextDecoder(encodingOf(chunk.subarray(0, CHUNK_BYTES), path));
    yield decoder.decode(chunk, { stream: true });
  }
  yield decoder?.decode() ?? '';
}

/** Without the marks that editors leave: byte-order marks and other invisible characters, and DOS's end of file. */
// eslint-disable-next-line no-control-regex
const visible = (text: string): string => text.replace(/[\ufeff\u200b\u200e\u200f\x1a]/g, '');

export const readBytes = (path: string): Buffer => Buffer.concat([...byteChunks(path, LIMITS.bytes)]);

/** With `\n` between its lines. */
export const decodeText = (bytes: Buffer, path: string): string =>
  visible([...textChunks([bytes], path)].join('')).replace(/\r*\n|\r/g, '\n');

export const readTextFile = (path: string): string => decodeText(readBytes(path), path);

/** A file of any length, line by line. Lines count from 1. */
export function* readLines(path: string): Generator<{ line: number; text: string }, void, void> {
  let line = 1;
  let unfinished = '';
  let afterReturn = false;
  for (const chunk of textChunks(byteChunks(path, Infinity), path)) {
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
