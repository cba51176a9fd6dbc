import { compiled, constant, LONG } from '../../../linalg/compiled.ts';
import { addRouted } from '../../../linalg/kernels/vectors.ts';
import type { Entries } from '../../../linalg/growing-rows.ts';
import { accumulate, zeros, type Vector } from '../../../linalg/vector.ts';
import { shake, type Random } from '../../functions/shake.ts';
import { chainSizes, type Operation, type PerInput } from './operation.ts';

/** out[to[k]] += weight·input[from[k]]. A missing list is 0, 1, 2, … */
export interface Route {
  readonly weight: number;
  readonly from?: Int32Array;
  readonly to?: Int32Array;
}

const UNUSED = new Int32Array(0);
const addAlong = compiled(addRouted, 1);

/** Places that follow one another need no list. */
interface Run {
  readonly start: number;
  readonly length: number;
}
type Places = Int32Array | Run | undefined;

function placesOf(list: Int32Array | undefined): Places {
  if (!list || list.length < LONG) return list;
  for (let k = 1; k < list.length; k++) if (list[k] !== list[0] + k) return constant(list);
  return { start: list[0], length: list.length };
}

const isRun = (places: Places): places is Run => places !== undefined && !(places instanceof Int32Array);
const cut = (whole: Vector, { start, length }: Run): Vector => whole.subarray(start, start + length);

function transfer(weight: number, source: Vector, target: Vector, from?: Places, to?: Places, random?: Random): void {
  if (isRun(from)) return transfer(weight, cut(source, from), target, undefined, to, random);
  if (isRun(to)) return transfer(weight, source, cut(target, to), from, undefined, random);
  const { length } = from ?? to ?? source;
  if (random) {
    const terms = zeros(length);
    transfer(weight, source, terms, from);
    transfer(1, shake(terms, random), target, undefined, to);
  } else if (from || to) {
    // A few entries of a long vector are not worth copying it for.
    const add = 8 * length < source.length + target.length ? addRouted : addAlong;
    add(target, to ?? UNUSED, to !== undefined, weight, source, from ?? UNUSED, from !== undefined, length);
  } else accumulate(target, weight, source);
}

function entriesOf({ weight, from, to }: Route, input: Vector): Entries {
  const each = new Int32Array((from ?? to ?? input).length);
  for (let k = 0; k < each.length; k++) each[k] = k;
  return { down: to ?? each, across: from ?? each, weights: zeros(each.length).fill(weight) };
}

/** Sums, multiples and every rearrangement of entries: one route for each input. With `random`, each term is shaken. */
export function linear(size: number, given: readonly Route[], random?: Random): Operation {
  const routes = given.map(({ weight, from, to }) => ({
    weight,
    from: placesOf(from),
    to: placesOf(to),
  }));
  function push(inputs: PerInput, out: Vector, along = routes): Vector {
    for (let k = 0; k < along.length; k++) {
      const input = inputs[k];
      if (input) transfer(along[k].weight, input, out, along[k].from, along[k].to, random);
    }
    return out;
  }
  function pull(adjoint: Vector, outs: PerInput): void {
    for (let k = 0; k < routes.length; k++) {
      const out = outs[k];
      if (out) transfer(routes[k].weight, adjoint, out, routes[k].to, routes[k].from, random);
    }
  }
  const unsigned = () => routes.map((route) => ({ ...route, weight: Math.abs(route.weight) }));
  const shaken = (source: Random): Operation => linear(size, given, source);
  return (inputs) => {
    const value = push(inputs, zeros(size));
    return {
      value,
      push,
      pull,
      shaken,
      jacobian: () => given.map((route, k) => entriesOf(route, inputs[k])),
      sizes: (sizes) => chainSizes(value, sizes, (a) => push(a, zeros(size), unsigned())),
    };
  };
}
