// A sparse matrix whose rows are added as combinations of other rows, by Gustavson's product (1978).
import type { SparseMatrix } from './sparse.ts';
import type { Vector } from './vector.ts';

/** A sparse matrix, entry by entry. Entries at one place add up. */
export interface Entries {
  readonly down: Int32Array;
  readonly across: Int32Array;
  readonly weights: Vector;
}

/** It multiplies the rows of another matrix from `first` on. */
export interface Factor {
  readonly entries: Entries;
  readonly first: number;
}

function enlarged<Array extends Int32Array | Vector>(old: Array, length: number): Array {
  if (length <= old.length) return old;
  const larger = new (old.constructor as new (length: number) => Array)(Math.max(length, 2 * old.length));
  larger.set(old);
  return larger;
}

/** Linked lists of each row's entries: the first of row i is `heads[i]`, the one after k is `links[k]`, and −1 ends. */
function chained({ down }: Entries, rows: number): { heads: Int32Array; links: Int32Array } {
  const [heads, links] = [new Int32Array(rows).fill(-1), new Int32Array(down.length)];
  for (let k = down.length - 1; k >= 0; k--) {
    links[k] = heads[down[k]];
    heads[down[k]] = k;
  }
  return { heads, links };
}

/** Compressed rows, within each of which the columns are in no order. */
export class GrowingRows {
  count = 0;
  starts = new Int32Array(1);
  indices = new Int32Array(0);
  values = new Float64Array(0);
  readonly columns: number;

  constructor(columns: number) {
    this.columns = columns;
  }

  static identity(n: number): GrowingRows {
    const rows = new GrowingRows(n);
    rows.starts = new Int32Array(n + 1).map((_, i) => i);
    [rows.count, rows.indices, rows.values] = [n, rows.starts.slice(0, n), new Float64Array(n).fill(1)];
    return rows;
  }

  get stored(): number {
    return this.starts[this.count];
  }

  /** Adds so many rows, Σ factor·source. False, with none added, if they would have more than `most` entries. */
  append(count: number, factors: readonly Factor[], source: GrowingRows, most: number): boolean {
    const lists = factors.map(({ entries, first }) => ({ ...entries, ...chained(entries, count), first }));
    const { starts, indices, values } = source;
    const before = this.stored;
    // Where each column was last stored. It is in the present row if that lies at or beyond the row's start.
    const places = new Int32Array(this.columns).fill(-1);
    this.starts = enlarged(this.starts, this.count + count + 1);
    for (let i = 0, to = before; i < count; i++) {
      const begin = to;
      for (let f = 0; f < lists.length; f++) {
        const { heads, links, across, weights, first } = lists[f];
        for (let k = heads[i]; k >= 0; k = links[k]) {
          const end = starts[first + across[k] + 1];
          let from = starts[first + across[k]];
          if (to + end - from > this.values.length) this.reserve(to + end - from);
          for (; from < end; from++) {
            const column = indices[from];
            if (places[column] < begin) {
              this.indices[(places[column] = to)] = column;
              this.values[to++] = 0;
            }
            this.values[places[column]] += weights[k] * values[from];
          }
        }
      }
      if (to - before > most) return false;
      this.starts[this.count + i + 1] = to;
    }
    this.count += count;
    return true;
  }

  /** For products, which do not mind the order of the columns. */
  toMatrix(): SparseMatrix {
    const { count: rows, columns, stored } = this;
    const starts = this.starts.subarray(0, rows + 1);
    return {
      rows,
      columns,
      starts,
      indices: this.indices.subarray(0, stored),
      values: this.values.subarray(0, stored),
    };
  }

  private reserve(length: number): void {
    [this.indices, this.values] = [enlarged(this.indices, length), enlarged(this.values, length)];
  }
}
