// NumPy's .npy and .npz, and the .npz in which scipy.sparse saves one matrix.
import { Unzip, UnzipInflate, unzipSync, type UnzipFileFilter } from 'fflate';
import { parse } from 'npyjs';
import { InputError } from '../../../src/formats/input-error.ts';
import { LIMITS, TOO_LARGE } from '../../../src/formats/limits.ts';
import {
  checkedSize,
  COMPLEX,
  denseData,
  expandStarts,
  sparseData,
  type Refuse,
  type Variable,
} from '../../../src/formats/stored-array.ts';
import { quoted } from '../../../src/formats/spelling.ts';

const REAL = /^[<|]([iu][1248]|f[248]|b1)$/;
/** NumPy pads the header of a plain array to 128 bytes, so this is ample. */
const HEADER_BYTES = 1024;

/** The bytes of one .npy. Its header can be had without unpacking the rest. */
interface Stored {
  readonly start: Uint8Array;
  whole(): Uint8Array;
}

/** `lists` is the number of lists in the array, if each by itself is held to the limit. */
function arrayIn(stored: Stored, refuse: Refuse, lists = 1) {
  const header = Buffer.from(stored.start.subarray(0, HEADER_BYTES)).toString('latin1');
  const [type, sides] = [/'descr'\s*:\s*(?:'([^']*)'|\[)/, /'shape'\s*:\s*\(([^)]*)\)/].map((key) => key.exec(header));
  if (!type) throw refuse('is damaged: it has no header');
  const [, descr = 'record'] = type;
  if (/^.c/.test(descr)) throw refuse(COMPLEX);
  if (!REAL.test(descr)) throw refuse(`has the type ${quoted(descr)}; save a plain array, after astype(float)`);
  const size = lists * checkedSize([1 / lists, ...(sides?.[1].match(/\d+/g) ?? []).map(Number)], refuse);
  const bytes = stored.whole();
  if (bytes.length > HEADER_BYTES + size * Number(descr[2]))
    throw refuse('is damaged: it is longer than its header says');
  try {
    // A copy, since typed arrays need aligned memory of their own.
    const { data, shape, fortranOrder } = parse(new Uint8Array(bytes).buffer);
    const values = data instanceof Float64Array ? data : Float64Array.from(data as Uint8Array, Number);
    return { shape, values, columnMajor: fortranOrder, isBoolean: descr[1] === 'b' };
  } catch {
    throw refuse('is cut short or damaged');
  }
}

const variableOf = (name: string, stored: () => Stored): Variable => ({
  name,
  read: (refuse) => denseData({ ...arrayIn(stored(), refuse), stackedAlong: 'first' }, refuse),
});

export const npyVariables = (bytes: Uint8Array): Variable[] => [
  variableOf('', () => ({ start: bytes, whole: () => bytes })),
];

function scipyMatrix(member: (name: string) => Stored, hasCoords: boolean, refuse: Refuse) {
  const format = Buffer.from(member('format').start).toString('latin1').replaceAll('\0', '').slice(-3);
  if (!['csr', 'csc', 'coo'].includes(format))
    throw refuse(`is in the format ${quoted(format)}; save it after tocsr()`);
  const list = (name: string, lists?: number) => arrayIn(member(name), refuse, lists).values;
  const [shape, { values, isBoolean }] = [[...list('shape')], arrayIn(member('data'), refuse)];
  if (shape.length > 2) throw refuse(`is sparse with ${shape.length} indices; save a matrix or a vector`);
  function places(): ArrayLike<number>[] {
    if (hasCoords) {
      const coords = list('coords', shape.length);
      return [coords.subarray(0, values.length), coords.subarray(values.length)];
    }
    if (format === 'coo') return [list('row'), list('col')];
    const [outer, inner] = [expandStarts(list('indptr'), values.length, refuse), list('indices')];
    return format === 'csr' ? [outer, inner] : [inner, outer];
  }
  const [down, across] = places();
  // SciPy stores an array with one index as a row, unless by coordinates. Here it is a column, as a dense one is.
  const [rows, columns] =
    shape.length === 1 ? [hasCoords ? down : across, new Int32Array(values.length)] : [down, across];
  const matrix = sparseData({ shape, rows, columns, values }, refuse);
  // Entries at one place add up, but True and True are True.
  return isBoolean ? { ...matrix, values: matrix.values.map(Math.sign) } : matrix;
}

/** The first bytes of a member of a zip archive. */
function startOf(archive: Uint8Array, name: string): Uint8Array {
  let start = Buffer.alloc(0);
  const unzip = new Unzip((file) => {
    if (file.name !== name) return;
    file.ondata = (error, chunk) => {
      if (error) throw error;
      start = Buffer.concat([start, chunk]);
    };
    file.start();
  });
  unzip.register(UnzipInflate);
  for (let at = 0; at < archive.length && start.length < HEADER_BYTES; at += 4 * HEADER_BYTES)
    unzip.push(archive.subarray(at, at + 4 * HEADER_BYTES));
  return start;
}

export function npzVariables(bytes: Uint8Array, place: string): Variable[] {
  const sizes = new Map<string, number>();
  function unzipping(action: () => Uint8Array): Uint8Array {
    try {
      return action();
    } catch {
      throw new InputError(place, 'it is a zip archive that is cut short or damaged');
    }
  }
  function unpack(wanted = ''): Uint8Array {
    const filter: UnzipFileFilter = ({ name, originalSize }) => sizes.set(name, originalSize) && name === wanted;
    return unzipping(() => unzipSync(bytes, { filter })[wanted]);
  }
  function member(name: string): Stored {
    const file = `${name}.npy`;
    const size = sizes.get(file);
    if (size === undefined) throw new InputError(place, `it lacks the array ${quoted(name)}`);
    if (size > LIMITS.bytes) throw new InputError(place, `${quoted(name)}, unpacked, ${TOO_LARGE}`);
    // With no more bytes than the limit has entries, it is within that limit.
    const small = size <= LIMITS.entries ? unpack(file) : undefined;
    return { start: small ?? unzipping(() => startOf(bytes, file)), whole: () => small ?? unpack(file) };
  }
  unpack();
  const names = [...sizes.keys()].filter((name) => name.endsWith('.npy')).map((name) => name.slice(0, -4));
  if (names.length === 0) throw new InputError(place, 'it is an Excel workbook or another zip archive; save it as CSV');
  if (['format', 'shape', 'data'].every((name) => names.includes(name)))
    return [{ name: '', read: (refuse) => scipyMatrix(member, names.includes('coords'), refuse) }];
  return names.map((name) => variableOf(name, () => member(name)));
}
