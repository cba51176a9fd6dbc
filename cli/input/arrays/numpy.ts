// NumPy's .npy and .npz, and the .npz in which scipy.sparse saves one matrix.
import { unzipSync } from 'fflate';
import { parse } from 'npyjs';
import { InputError } from '../../../src/formats/input-error.ts';
import { LIMITS, TOO_LARGE } from '../../../src/formats/limits.ts';
import {
  COMPLEX,
  denseData,
  expandStarts,
  sparseData,
  type Refuse,
  type Variable,
} from '../../../src/formats/stored-array.ts';
import { quoted } from '../../../src/formats/spelling.ts';

const REAL = /^[<|]([iu][1248]|f[248]|b1)$/;

function arrayIn(bytes: Uint8Array, refuse: Refuse) {
  const type = /'descr'\s*:\s*(?:'([^']*)'|\[)/.exec(Buffer.from(bytes.subarray(0, 256)).toString('latin1'));
  if (!type) throw refuse('is damaged: it has no header');
  const [, descr = 'record'] = type;
  if (/^.c/.test(descr)) throw refuse(COMPLEX);
  if (!REAL.test(descr)) throw refuse(`has the type ${quoted(descr)}; save a plain array, after astype(float)`);
  try {
    // A copy, since typed arrays need aligned memory of their own.
    const { data, shape, fortranOrder } = parse(new Uint8Array(bytes).buffer);
    const values = data instanceof Float64Array ? data : Float64Array.from(data as Uint8Array, Number);
    return { shape, values, columnMajor: fortranOrder };
  } catch {
    throw refuse('is cut short or damaged');
  }
}

const variableOf = (name: string, bytes: () => Uint8Array): Variable => ({
  name,
  read: (refuse) => denseData({ ...arrayIn(bytes(), refuse), stackedAlong: 'first' }, refuse),
});

export const npyVariables = (bytes: Uint8Array): Variable[] => [variableOf('', () => bytes)];

function scipyMatrix(member: (name: string) => Uint8Array, refuse: Refuse) {
  const format = Buffer.from(member('format')).toString('latin1').replaceAll('\0', '').slice(-3);
  if (!['csr', 'csc', 'coo'].includes(format))
    throw refuse(`is in the format ${quoted(format)}; save it after tocsr()`);
  const list = (name: string) => arrayIn(member(name), refuse).values;
  const [shape, values] = [[...list('shape')], list('data')];
  if (format === 'coo') return sparseData({ shape, rows: list('row'), columns: list('col'), values }, refuse);
  const [outer, inner] = [expandStarts(list('indptr'), values.length, refuse), list('indices')];
  const [rows, columns] = format === 'csr' ? [outer, inner] : [inner, outer];
  return sparseData({ shape, rows, columns, values }, refuse);
}

export function npzVariables(bytes: Uint8Array, place: string): Variable[] {
  const sizes = new Map<string, number>();
  function unpack(wanted?: string): Uint8Array {
    try {
      return unzipSync(bytes, {
        filter: ({ name, originalSize }) => sizes.set(name, originalSize) && name === wanted,
      })[wanted ?? ''];
    } catch {
      throw new InputError(place, 'it is a zip archive that is cut short or damaged');
    }
  }
  function member(name: string): Uint8Array {
    const size = sizes.get(`${name}.npy`);
    if (size === undefined) throw new InputError(place, `it lacks the array ${quoted(name)}`);
    if (size > LIMITS.bytes) throw new InputError(place, `${quoted(name)}, unpacked, ${TOO_LARGE}`);
    return unpack(`${name}.npy`);
  }
  unpack();
  const names = [...sizes.keys()].filter((name) => name.endsWith('.npy')).map((name) => name.slice(0, -4));
  if (names.length === 0) throw new InputError(place, 'it is an Excel workbook or another zip archive; save it as CSV');
  if (['format', 'shape', 'data'].every((name) => names.includes(name)))
    return [{ name: '', read: (refuse) => scipyMatrix(member, refuse) }];
  return names.map((name) => variableOf(name, () => member(name)));
}
