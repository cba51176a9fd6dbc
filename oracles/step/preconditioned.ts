// With d = Su and S = √P, the region dᵀP⁻¹d ≤ Δ² is a ball in u, and preconditioned CG is plain CG there.
import { multiply, multiplyThree, symmetricPart } from '../../src/linalg/matrix.ts';
import { concatenate, norm, partsOf, type Numbers } from '../../src/linalg/vector.ts';
import { matrixFunction, symmetricEigen } from '../../src/oracle-linalg/decompositions.ts';
import type { Accuracy } from '../measure/tolerance.ts';
import { allOf, atMost, type Verdict } from '../measure/verdict.ts';
import { judgeBeatsCauchy } from './decrease.ts';
import { amplificationOf, judgeConjugateGradients } from './krylov.ts';
import { Subproblem, type SubproblemData } from './subproblem.ts';

/** Minimise m(d) = c·d + ½ d·Hd over dᵀP⁻¹d ≤ radius². */
export class PreconditionedSubproblem {
  /** The subproblem in u. */
  readonly inBall: Subproblem;
  readonly #root: (v: Numbers) => Numbers;
  readonly #inverseRoot: (v: Numbers) => Numbers;
  /** Libraries stop on ‖r‖, on √(rᵀPr) or on ‖Pr‖. In u the residual is Sr. */
  readonly #norms = [(r: Numbers) => norm(this.#inverseRoot(r)), norm, (r: Numbers) => norm(this.#root(r))];

  constructor({ H, c, radius, P }: SubproblemData & { P: readonly Numbers[] }, accuracy: Accuracy) {
    const n = c.length;
    const system = symmetricEigen(concatenate(P), n);
    const [root, inverseRoot] = [0.5, -0.5].map((power) => matrixFunction(system, (value) => value ** power));
    [this.#root, this.#inverseRoot] = [(v) => multiply(root, v, n), (v) => multiply(inverseRoot, v, n)];

    // A relative error in H or P grows by at most P's condition number on the way to u, and one in c or d by its root.
    const conditioning = system.values[n - 1] / system.values[0];
    const rows = partsOf(symmetricPart(multiplyThree(root, concatenate(H), root, n), n), n);
    this.inBall = Subproblem.sent({ H: rows, c: multiply(root, c, n), radius }, accuracy, conditioning);
  }

  /** P⁻¹ is not at hand, so CG has lengths only by recurrences, which rest on an orthogonality that rounding erodes. */
  judgeRadius(d: Numbers): Verdict {
    const { radius, relative, rounding } = this.inBall;
    const allowed = (relative + rounding * amplificationOf(this.inBall, this.#norms)) * radius;
    return atMost('√(dᵀP⁻¹d)', radius, norm(this.#inverseRoot(d)), { allowed });
  }

  judgeDecrease(d: Numbers): Verdict {
    const u = this.#inverseRoot(d);
    return allOf([judgeBeatsCauchy(this.inBall, u), judgeConjugateGradients(this.inBall, u, this.#norms)]);
  }
}
