// The one place where bytes become text.
import { closeSync, createReadStream, fstatSync, openSync, readSync } from 'node:fs';
import { getBOMEncoding } from '@exodus/bytes/encoding-lite.js';
import { InputError } from '../../src/formats/input-error.ts';
import { parseJson } from '../../src/formats/json.ts';
import { LIMITS, TOO_LARGE } from '../../src/formats/limits.ts';
import { cannot } from '../file-error.ts';

/** As Node's own file streams read. */
const CHUNK_BYTES = 1 << 16;
/** UTF-8, unless a byte-order mark says otherwise. */
const decoderFor = (head: Buffer) => new TextDecoder(getBOMEncoding(head) ?? 'utf-8');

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
];

/** The file is read once, so it may be a pipe. */
export function readBytes(path: string): Buffer {
  let file: number | undefined;
  try {
    file = openSync(path, 'r');
    const [{ size }, chunks]: [{ size: number }, Buffer[]] = [fstatSync(file), []];
    for (let total = 0; Math.max(size, total) <= LIMITS.bytes;) {
      const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
      const count = readSync(file, buffer);
      if (count === 0) return Buffer.concat(chunks);
      chunks.push(buffer.subarray(0, count));
      total += count;
    }
  } catch (error) {
    throw cannot('read it', path, error);
  } finally {
    if (file !== undefined) closeSync(file);
  }
  throw new InputError(path, `it ${TOO_LARGE}`);
}

/** Without the marks that editors leave: byte-order marks and other invisible characters, and DOS's end of file. */
// eslint-disable-next-line no-control-regex
const INVISIBLE = /[\ufeff\u200b\u200e\u200f\x1a]/g;

function visible(text: string, place: string): string {
  if (text.includes('\0')) throw new InputError(place, 'it is not a text file in UTF-8; unpack it, or save it as that');
  return text.replace(INVISIBLE, '');
}

/** With `\n` between its lines. */
export function decodeText(bytes: Buffer, path: string): string {
  const mistake = NOT_TEXT.find(([signature]) => bytes.toString('latin1', 0, signature.length) === signature);
  if (mistake) throw new InputError(path, `it is ${mistake[1]}`);
  return visible(decoderFor(bytes).decode(bytes), path).replace(/\r*\n|\r/g, '\n');
}

/** Comments and trailing commas are allowed. */
export function readJsonFile(path: string): unknown {
  const value = parseJson(decodeText(readBytes(path), path), path);
  if (value === undefined) throw new InputError(path, 'the file is empty');
  return value;
}

async function* textChunks(path: string): AsyncGenerator<string, void, void> {
  let decoder: ReturnType<typeof decoderFor> | undefined;
  try {
    for await (const chunk of createReadStream(path))
      yield (decoder ??= decoderFor(chunk)).decode(chunk, { stream: true });
  } catch (error) {
    throw cannot('read it', path, error);
  }
  yield decoder?.decode() ?? '';
}

/** A file of any length, line by line. Lines count from 1. */
export async function* readLines(path: string): AsyncGenerator<{ line: number; text: string }, void, void> {
  let line = 1;
  let unfinished = '';
  let afterReturn = false;
  for await (const chunk of textChunks(path)) {
    // A CRLF may straddle two chunks.
    const pieces = (afterReturn && chunk.startsWith('\n') ? chunk.slice(1) : chunk).split(/\r\n|\n|\r/);
    afterReturn = chunk.endsWith('\r');
    for (const piece of pieces.slice(0, -1)) {
      yield { line: line++, text: visible(unfinished + piece, path) };
      unfinished = '';
    }
    unfinished += pieces[pieces.length - 1];
    if (unfinished.length > LIMITS.bytes) throw new InputError(`${path}, line ${line}`, `the line ${TOO_LARGE}`);
  }
  if (unfinished !== '') yield { line, text: visible(unfinished, path) };
}
