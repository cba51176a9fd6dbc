// A sparse matrix from its products alone, by group testing. The columns are dealt into groups, and three products show
// each row that has one unknown entry in a group: its value, its column, and that it is alone. What is known is taken
// off before the columns are dealt again, as in an invertible Bloom filter (Goodrich and Mitzenmacher, 2011).
import { arbitraryVector } from './arbitrary.ts';
import { fromTriplets, type SparseMatrix } from './sparse.ts';
import { toVector, unitVector, zeros, type Vector } from './vector.ts';

/** Groups in each round. They are coprime, so columns that share a group in one round seldom do in another. */
const GROUPS = [1, 2, 3, 5, 7, 11, 13, 17, 19];
/** How nearly, relatively, a product must be what the entries say. It is also about the chance of a false match. */
const TOLERANCE = 1e-9;
/** Rows that are too full for the groups are read one by one, up to so many entries in all, to bound the memory. */
const MOST_READ = 4_000_000;

export interface Products {
  readonly rows: number;
  readonly columns: number;
  times(v: Vector): Vector;
  transposeTimes(w: Vector): Vector;
}

/** The rows in which the products differ from the matrix. */
export function rowsThatDiffer(
  { columns, times }: Products,
  { rows, starts, indices, values }: SparseMatrix,
): number[] {
  const probe = arbitraryVector(columns, 1);
  const image = times(probe);
  const found: number[] = [];
  for (let i = 0; i < rows; i++) {
    let [rest, size] = [image[i], 0];
    for (let k = starts[i]; k < starts[i + 1]; k++) {
      rest -= values[k] * probe[indices[k]];
      size += Math.abs(values[k]);
    }
    if (!(Math.abs(rest) <= 10 * TOLERANCE * size)) found.push(i);
  }
  return found;
}

/** Undefined if too many rows are full. Entries below about 1e-9 of their row may be left out. */
export function recoverSparse(products: Products): SparseMatrix | undefined {
  const { rows, columns } = products;
  let entries: { i: number; j: number; value: number }[] = [];
  const list = (key: 'i' | 'j' | 'value'): number[] => entries.map((entry) => entry[key]);
  const known = (): SparseMatrix => fromTriplets(rows, columns, list('i'), list('j'), list('value'));
  const check = arbitraryVector(columns, 0);

  /** The product of what is still unknown with a vector that is zero outside one group. */
  function unknownTimes(group: number, groups: number, entry: (j: number) => number): Vector {
    const v = zeros(columns);
    for (let j = group; j < columns; j += groups) v[j] = entry(j);
    const image = toVector(products.times(v));
    for (const { i, j, value } of entries) image[i] -= value * v[j];
    return image;
  }

  let open = [...Array(rows).keys()];
  for (const groups of GROUPS) {
    if (open.length <= 3 * groups) break;
    for (let group = 0; group < groups; group++) {
      const [values, moments, checks] = [() => 1, (j: number) => j, (j: number) => check[j]].map((entry) =>
        unknownTimes(group, groups, entry),
      );
      for (const i of open) {
        const [value, j] = [values[i], Math.round(moments[i] / values[i])];
        if (j % groups === group && Math.abs(checks[i] - value * check[j]) < TOLERANCE * Math.abs(value))
          entries.push({ i, j, value });
      }
    }
    open = rowsThatDiffer(products, known());
  }

  if (open.length * columns > MOST_READ) return undefined;
  const full = new Set(open);
  entries = entries.filter(({ i }) => !full.has(i));
  for (const i of open)
    products.transposeTimes(unitVector(rows, i)).forEach((value, j) => value !== 0 && entries.push({ i, j, value }));
  return known();
}
