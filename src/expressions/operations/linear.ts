import { compiled, constant, LONG } from '../../linalg/compiled.ts';
import { addRouted } from '../../linalg/kernels/vectors.ts';
import { accumulate, zeros, type Vector } from '../../linalg/vector.ts';
import { shake, type Random } from '../../functions/shake.ts';
import type { Operation, PerInput, Route } from './operation.ts';

const UNUSED = new Int32Array(0);
const addAlong = compiled(addRouted, 1);

/** A list, or the first of places that follow one another to the end of a route. */
type Places = Int32Array | number;

function placesOf(list: Int32Array | undefined): Places {
  if (!list || list.length < LONG) return list ?? 0;
  for (let k = 1; k < list.length; k++) if (list[k] !== list[0] + k) return constant(list);
  return list[0];
}

const cut = (whole: Vector, first: number, length: number): Vector =>
  whole.length === length ? whole : whole.subarray(first, first + length);

function transfer(weight: number, source: Vector, from: Places, target: Vector, to: Places, length: number): void {
  const gathers = typeof from !== 'number';
  const scatters = typeof to !== 'number';
  if (!gathers) source = cut(source, from, length);
  if (!scatters) target = cut(target, to, length);
  if (!gathers && !scatters) return void accumulate(target, weight, source);
  // A few entries of a long vector are not worth copying it for. Copying takes a fraction of a scattered access.
  const add = length < LONG || 8 * length < source.length + target.length ? addRouted : addAlong;
  add(target, scatters ? to : UNUSED, scatters, weight, source, gathers ? from : UNUSED, gathers, length);
}

/** `transfer`, with each term shaken. */
const shakenTransfer =
  (random: Random): typeof transfer =>
  (weight, source, from, target, to, length) => {
    const terms = zeros(length);
    transfer(weight, source, from, terms, 0, length);
    transfer(1, shake(terms, random), 0, target, to, length);
  };

/** Sums, multiples and every rearrangement of entries: one route for each input. With `random`, each term is shaken. */
export function linear(size: number, given: readonly Route[], random?: Random): Operation {
  const routes = given.map(({ weight, from, to }) => ({
    weight,
    from: placesOf(from),
    to: placesOf(to),
    length: (from ?? to)?.length ?? size,
  }));
  const move = random ? shakenTransfer(random) : transfer;
  function push(inputs: PerInput, out: Vector): Vector {
    for (let k = 0; k < routes.length; k++) {
      const input = inputs[k];
      const { weight, from, to, length } = routes[k];
      if (input) move(weight, input, from, out, to, length);
    }
    return out;
  }
  function pull(adjoint: Vector, outs: PerInput): void {
    for (let k = 0; k < routes.length; k++) {
      const out = outs[k];
      const { weight, from, to, length } = routes[k];
      if (out) move(weight, adjoint, to, out, from, length);
    }
  }
  const shaken = (source: Random): Operation => linear(size, given, source);
  const operation: Operation = (inputs) => ({ value: push(inputs, zeros(size)), push, pull, shaken });
  return Object.assign(operation, { entrywise: { routes: given } });
}
