// One step on a large problem can take minutes, so a time limit has to reach inside it.
import type { Vector } from '../linalg/vector.ts';
import type { Manifold, TangentSpace } from '../manifolds/manifold.ts';
import type { Iteration } from '../riptrm/inner-iteration.ts';
import type { Solution } from '../riptrm/outer-iteration.ts';

class OutOfTime extends Error {}

type Steps = Generator<Iteration, Solution, void>;

/** The next iteration of a run on the manifold, or undefined if it was abandoned at a Hessian product for being late. */
export function punctually(
  manifold: Manifold,
  isLate: (() => boolean) | undefined,
  begin: (manifold: Manifold) => Steps,
): () => IteratorResult<Iteration, Solution> | undefined {
  let stepping = false;
  function at(x: Vector): TangentSpace {
    const space = manifold.at(x);
    return {
      ...space,
      hessian(egrad) {
        const convert = space.hessian(egrad);
        return (ehess, v, overwrite) => {
          if (stepping && isLate?.()) throw new OutOfTime();
          return convert(ehess, v, overwrite);
        };
      },
    };
  }
  const steps = begin(isLate ? { ...manifold, at } : manifold);
  return () => {
    try {
      stepping = true;
      return steps.next();
    } catch (error) {
      if (error instanceof OutOfTime) return undefined;
      throw error;
    } finally {
      stepping = false;
    }
  };
}
