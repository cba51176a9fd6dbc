import { shake, type Random } from '../../functions/shake.ts';
import { accumulate, zeros, type Vector } from '../../linalg/vector.ts';
import type { Operation, PerInput } from './operation.ts';

/** The operation with rounding errors of its own. Each is backward stable, so shaking what goes in covers what it does. */
export function shakenOperation(operation: Operation, random: Random): Operation {
  const shakeEach = (vectors: PerInput): PerInput => vectors.map((v) => v && shake(v, random));
  /** A sum loses digits of its largest term, even if a later one cancels that. So each term is shaken apart. */
  function addTo(outs: PerInput, fill: (terms: PerInput) => void): void {
    const terms = outs.map((out) => out && zeros(out.length));
    fill(terms);
    shakeEach(terms).forEach((term, k) => term && accumulate(outs[k] as Vector, 1, term));
  }
  return (inputs) => {
    const local = operation(inputs.map((input) => shake(input, random)));
    return {
      ...local,
      push: (tangents, out) => local.push(shakeEach(tangents), out),
      pull: (adjoint, outs) => addTo(outs, (terms) => local.pull(shake(adjoint, random), terms)),
      curve:
        local.curve &&
        ((adjoint) => (tangents, outs) =>
          addTo(outs, (terms) => local.curve?.(shake(adjoint, random))(shakeEach(tangents), terms))),
    };
  };
}
