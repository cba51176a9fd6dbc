import { isMatrixMarket, parseMatrixMarket } from '../../src/formats/matrix-market.ts';
import { isOctaveText, octaveVariables } from '../../src/formats/octave-text.ts';
import type { Variable } from '../../src/formats/stored-array.ts';
import { noteInput } from '../file-uses.ts';
import { isMatlab4, isMatlab5, matlab4Variables, matlab5Variables } from './arrays/matlab.ts';
import { npyVariables, npzVariables } from './arrays/numpy.ts';
import { decodeText, readBytes } from './text-file.ts';

/** What a matrix or point file holds. Its first bytes decide, never its name. */
export interface Contents {
  /** Empty for a binary file. */
  readonly text: string;
  /** In a format that states each array's shape. */
  readonly variables?: readonly Variable[];
}

function binaryVariables(bytes: Buffer, path: string): Variable[] | undefined {
  const start = bytes.toString('latin1', 0, 6);
  if (start === '\x93NUMPY') return npyVariables(bytes);
  if (start.startsWith('PK\x03\x04')) return npzVariables(bytes, path);
  if (isMatlab5(bytes)) return matlab5Variables(bytes, path);
  return isMatlab4(bytes) ? matlab4Variables(bytes, path) : undefined;
}

export function readContents(path: string): Contents {
  noteInput(path);
  const bytes = readBytes(path);
  const variables = binaryVariables(bytes, path);
  if (variables) return { text: '', variables };
  const text = decodeText(bytes, path);
  if (isMatrixMarket(text)) return { text, variables: [{ name: '', read: () => parseMatrixMarket(text, path) }] };
  return { text, variables: isOctaveText(text) ? octaveVariables(text, path) : undefined };
}
