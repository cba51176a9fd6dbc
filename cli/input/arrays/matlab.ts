// MATLAB's .mat of versions 4 to 7, by MathWorks's "MAT-File Format". The one package that reads them is under the GPL.
import { constants, inflateSync } from 'node:zlib';
import { InputError } from '../../../src/formats/input-error.ts';
import { LIMITS, TOO_LARGE } from '../../../src/formats/limits.ts';
import {
  checkedSize,
  COMPLEX,
  denseData,
  expandStarts,
  listOfMatrices,
  sparseData,
  type Variable,
} from '../../../src/formats/stored-array.ts';

type NumberType = `${'Int' | 'Uint'}${8 | 16 | 32}` | `Float${32 | 64}` | `Big${'Int' | 'Uint'}64`;

/** By the number in an element's tag. */
const TYPES: Partial<Record<number, NumberType>> = {
  ...{ 1: 'Int8', 2: 'Uint8', 3: 'Int16', 4: 'Uint16', 5: 'Int32', 6: 'Uint32' },
  ...{ 7: 'Float32', 9: 'Float64', 12: 'BigInt64', 13: 'BigUint64' },
};
/** By the tens digit of a version 4 header. */
const TYPES_4: NumberType[] = ['Float64', 'Float32', 'Int32', 'Int16', 'Uint16', 'Uint8'];
/** These four are the format's own. */
const ELEMENT = { matrix: 14, compressed: 15 };
const CLASS = { cell: 1, struct: 2, sparse: 5, uint64: 15 };
const FLAG = { complex: 0x800, logical: 0x200 };
const HEADER_BYTES = 128;
/** Structs inside structs are searched this deep, which bounds the recursion on a damaged file. */
const DEPTH = 8;
/** Packed, a variable's header lies within this many bytes. */
const PACKED_HEADER_BYTES = 512;

interface Element {
  readonly type: number;
  readonly bytes: Buffer;
  /** Whether only its first bytes were unpacked. */
  readonly isStart?: boolean;
}

const bytesOf = (type: NumberType): number => Number(type.replace(/\D+/, '')) / 8;
const textOf = (bytes: Buffer): string => bytes.toString('utf8').replace(/\0[^]*/, '');
const damaged = (place: string) => new InputError(place, 'it is a MATLAB file that is cut short or damaged');

function numbersIn(bytes: Buffer, type: NumberType, little: boolean): Float64Array {
  const [view, size] = [new DataView(bytes.buffer, bytes.byteOffset, bytes.length), bytesOf(type)];
  const get = view[`get${type}`].bind(view);
  return new Float64Array(Math.floor(bytes.length / size)).map((_, k) => Number(get(k * size, little)));
}

export const isMatlab5 = (bytes: Buffer): boolean =>
  ['\0\x01IM', '\x01\0MI'].includes(bytes.toString('latin1', HEADER_BYTES - 4, HEADER_BYTES));

export function matlab5Variables(file: Buffer, place: string): Variable[] {
  const little = file.toString('latin1', HEADER_BYTES - 2, HEADER_BYTES) === 'IM';
  let allowance: number = LIMITS.bytes;

  /** With `isStart`, only the three that open an array: its flags, dimensions and name. */
  function elementsIn(bytes: Buffer, isStart = false): Element[] {
    const elements: Element[] = [];
    for (let at = 0; at < bytes.length;) {
      if (isStart && elements.length === 3) break;
      if (at + 8 > bytes.length) throw damaged(place);
      const [first, second] = numbersIn(bytes.subarray(at, at + 8), 'Uint32', little);
      // Up to four bytes are packed into the tag itself.
      const [type, size, from] = first > 0xffff ? [first & 0xffff, first >>> 16, at + 4] : [first, second, at + 8];
      if (type === 0 || from + size > bytes.length) throw damaged(place);
      elements.push({ type, bytes: bytes.subarray(from, from + size) });
      at += type === ELEMENT.compressed ? 8 + size : 8 * Math.ceil((from + size - at) / 8);
    }
    return elements;
  }

  function numbers(element?: Element, type = element && TYPES[element.type]): Float64Array {
    if (!element || !type) throw damaged(place);
    return numbersIn(element.bytes, type, little);
  }

  function inflated(packed: Buffer): Buffer {
    try {
      return inflateSync(packed, { maxOutputLength: allowance + 1, finishFlush: constants.Z_SYNC_FLUSH });
    } catch (error) {
      throw error instanceof RangeError ? new InputError(place, `unpacked, it ${TOO_LARGE}`) : damaged(place);
    }
  }

  /** A large variable is judged by its header before the rest is unpacked. */
  function unpacked(element: Element): Element[] {
    if (element.type !== ELEMENT.compressed) return [element];
    const start = inflated(element.bytes.subarray(0, PACKED_HEADER_BYTES));
    const [type, size] = numbersIn(start.subarray(0, 8), 'Uint32', little);
    if (size > LIMITS.entries) {
      const [head, dimensions] = elementsIn(start.subarray(8), true);
      const isDense = (numbers(head)[0] & 0xff) > CLASS.sparse && numbers(head)[1] <= 1;
      // Its header alone still names it, and has it refused if it is asked for.
      if (isDense && numbers(dimensions).reduce((a, b) => a * b, 1) > LIMITS.entries)
        return [{ type, bytes: start.subarray(8), isStart: true }];
      if (size > allowance) throw new InputError(place, `unpacked, it ${TOO_LARGE}`);
    }
    const bytes = inflated(element.bytes);
    allowance = Math.max(0, allowance - bytes.length);
    return elementsIn(bytes);
  }

  /** An array of numbers, a cell of those, or a struct's fields. Text, objects and the like give none. */
  function variablesOf({ type, bytes, isStart }: Element, given?: string, depth = 0): Variable[] {
    if (type !== ELEMENT.matrix || bytes.length === 0 || depth > DEPTH) return [];
    const [head, dimensions, label, ...parts] = elementsIn(bytes, isStart);
    const [flags] = numbers(head);
    const kind = flags & 0xff;
    if (kind > CLASS.uint64) return [];
    if (!label) throw damaged(place);
    const [name, shape] = [given ?? textOf(label.bytes), [...numbers(dimensions)]];
    // The array without a name holds the workspace of the file's objects.
    if (name === '') return [];
    if (kind === CLASS.struct) {
      const [[width], [, names, ...fields]] = [numbers(parts[0]), parts];
      if (shape.some((size) => size !== 1)) return [];
      const nameOf = (k: number) => `${name}.${textOf(names.bytes.subarray(k * width, (k + 1) * width))}`;
      return fields.flatMap((field, k) => variablesOf(field, nameOf(k), depth + 1));
    }
    if (kind === CLASS.cell) {
      const cells = parts.map((part) => variablesOf(part, name, depth + 1));
      if (cells.length === 0 || cells.some((found) => found.length !== 1 || found[0].name !== name)) return [];
      return [{ name, read: (refuse) => listOfMatrices(cells.flat(), refuse) }];
    }
    if (kind < CLASS.sparse) return [];
    const read: Variable['read'] = (refuse) => {
      if (flags & FLAG.complex) throw refuse(COMPLEX);
      // Octave gives a logical sparse matrix the class of a dense one, so its three parts tell.
      if (kind !== CLASS.sparse && parts.length < 3) {
        checkedSize(shape, refuse);
        return denseData({ shape, values: numbers(parts[0]), columnMajor: true, stackedAlong: 'last' }, refuse);
      }
      // Each stored entry has a row of four bytes.
      checkedSize([Math.max(...shape, (parts[0]?.bytes.length ?? 0) / 4)], refuse);
      const [rows, starts] = [numbers(parts[0]), numbers(parts[1])];
      const count = starts[starts.length - 1];
      // MATLAB tags the bytes of a logical sparse matrix as doubles.
      const asBytes = flags & FLAG.logical && parts[2]?.bytes.length < 8 * count;
      const values = numbers(parts[2], asBytes ? 'Uint8' : undefined).subarray(0, count);
      const columns = expandStarts(starts, values.length, refuse);
      return sparseData({ shape, rows: rows.subarray(0, count), columns, values }, refuse);
    };
    return [{ name, read }];
  }

  return elementsIn(file.subarray(HEADER_BYTES))
    .flatMap(unpacked)
    .flatMap((element) => variablesOf(element));
}

/** Five integers open each variable. Nothing else marks the format, so they must all be plausible. */
function header4(bytes: Buffer) {
  for (const little of bytes.length < 20 ? [] : [true, false]) {
    const [code, rows, columns, complex, nameBytes] = numbersIn(bytes.subarray(0, 20), 'Uint32', little);
    const digits = code - (little ? 0 : 1000);
    const [type, form] = [TYPES_4[Math.floor(digits / 10)] as NumberType | undefined, digits % 10];
    if (type && form <= 2 && complex <= 1 && nameBytes > 1 && bytes[19 + nameBytes] === 0)
      return { little, type, isText: form === 1, isSparse: form === 2, rows, columns, complex, from: 20 + nameBytes };
  }
  return undefined;
}

export const isMatlab4 = (bytes: Buffer): boolean => header4(bytes) !== undefined;

export function matlab4Variables(file: Buffer, place: string): Variable[] {
  const variables: Variable[] = [];
  for (let rest = file; rest.length > 0;) {
    const header = header4(rest);
    if (!header) throw damaged(place);
    const { little, type, isText, isSparse, rows, columns, complex, from } = header;
    const end = from + rows * columns * (1 + complex) * bytesOf(type);
    if (end > rest.length) throw damaged(place);
    const [name, bytes] = [textOf(rest.subarray(20, from)), rest.subarray(from, end)];
    rest = rest.subarray(end);
    const read: Variable['read'] = (refuse) => {
      if (complex || (isSparse && columns > 3)) throw refuse(COMPLEX);
      checkedSize(isSparse ? [rows - 1] : [rows, columns], refuse);
      const values = numbersIn(bytes, type, little);
      if (!isSparse) return denseData({ shape: [rows, columns], values, columnMajor: true }, refuse);
      // Rows of (i, j, value) that count from 1, the last of which gives the size.
      const [i, j, entries] = [0, 1, 2].map((k) => values.subarray(k * rows, (k + 1) * rows - 1));
      const shape = [values[rows - 1], values[2 * rows - 1]];
      return sparseData({ shape, rows: i.map((k) => k - 1), columns: j.map((k) => k - 1), values: entries }, refuse);
    };
    if (!isText) variables.push({ name, read });
  }
  return variables;
}
