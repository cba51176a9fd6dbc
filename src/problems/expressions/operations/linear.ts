import { accumulate, zeros, type Vector } from '../../../linalg/vector.ts';
import { shakeNumber, type Random } from '../../functions/shake.ts';
import { chainSizes, type Operation, type PerInput } from './operation.ts';

/** out[to[k]] += weight·input[from[k]]. A missing list is 0, 1, 2, … */
export interface Route {
  readonly weight: number;
  readonly from?: Int32Array;
  readonly to?: Int32Array;
}

function transfer(
  weight: number,
  source: Vector,
  target: Vector,
  from?: Int32Array,
  to?: Int32Array,
  random?: Random,
): void {
  const { length } = from ?? to ?? source;
  if (random)
    for (let k = 0; k < length; k++) target[to ? to[k] : k] += shakeNumber(weight * source[from ? from[k] : k], random);
  else if (from && to) for (let k = 0; k < length; k++) target[to[k]] += weight * source[from[k]];
  else if (from) for (let k = 0; k < length; k++) target[k] += weight * source[from[k]];
  else if (to) for (let k = 0; k < length; k++) target[to[k]] += weight * source[k];
  else accumulate(target, weight, source);
}

/** Sums, multiples and every rearrangement of entries: one route for each input. With `random`, each term is shaken. */
export function linear(size: number, routes: readonly Route[], random?: Random): Operation {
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
  const shaken = (source: Random): Operation => linear(size, routes, source);
  return (inputs) => {
    const value = push(inputs, zeros(size));
    return {
      value,
      push,
      pull,
      shaken,
      sizes: (sizes) => chainSizes(value, sizes, (a) => push(a, zeros(size), unsigned())),
    };
  };
}
