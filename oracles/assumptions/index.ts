import { unlessOverflow } from '../../src/linalg/non-finite.ts';
import { boundedConstraintGradients } from './bounded-constraint-gradients.ts';
import { boundedConstraints } from './bounded-constraints.ts';
import { boundedDuals } from './bounded-duals.ts';
import { boundedObjective } from './bounded-objective.ts';
import { cauchyDecrease } from './cauchy-decrease.ts';
import { completeness } from './completeness.ts';
import { convergingDuals } from './converging-duals.ts';
import { eigenDecrease } from './eigen-decrease.ts';
import type { Evidence } from './evidence.ts';
import { innerTermination } from './inner-termination.ts';
import { licq } from './licq.ts';
import { lipschitzHessian, radialLipschitzGradient, radialLipschitzHessian } from './lipschitz.ts';
import { retractionDistance } from './retraction-distance.ts';
import type { Case } from './runs/case.ts';
import type { RunHistory } from './runs/history.ts';
import { secondOrderRetraction } from './second-order-retraction.ts';
import { strictComplementarity } from './strict-complementarity.ts';
import { uniformConstraintContinuity } from './uniform-constraint-continuity.ts';
import { wellDefinedOnQuotient } from './well-defined-on-quotient.ts';

/** In the paper's order. */
export const ASSUMPTIONS = {
  'cauchy-decrease': cauchyDecrease,
  'second-order-retraction': secondOrderRetraction,
  'radial-lipschitz-gradient': radialLipschitzGradient,
  'radial-lipschitz-hessian': radialLipschitzHessian,
  'bounded-constraints': boundedConstraints,
  'bounded-objective': boundedObjective,
  'uniform-constraint-continuity': uniformConstraintContinuity,
  'bounded-duals': boundedDuals,
  'converging-duals': convergingDuals,
  'retraction-distance': retractionDistance,
  'eigen-decrease': eigenDecrease,
  'inner-termination': innerTermination,
  'bounded-constraint-gradients': boundedConstraintGradients,
  licq,
  'lipschitz-hessian': lipschitzHessian,
  'strict-complementarity': strictComplementarity,
  completeness,
  'well-defined-on-quotient': wellDefinedOnQuotient,
};

export type AssumptionName = keyof typeof ASSUMPTIONS;
export const ASSUMPTION_NAMES = Object.keys(ASSUMPTIONS) as AssumptionName[];

/** The first measurement that shows a violation, or else the first that could be made before numbers overflowed. */
function leading(measure: () => Iterable<Evidence | undefined>): Evidence | undefined {
  let first: Evidence | undefined;
  const violated = unlessOverflow(() => {
    for (const evidence of measure()) {
      if (evidence?.violated) return evidence;
      first ??= evidence;
    }
    return undefined;
  });
  return violated ?? first;
}

export function evidenceIn(name: AssumptionName, measured: Case): Evidence | undefined {
  const { inCase, inRun } = ASSUMPTIONS[name];
  return leading(() => inCase?.(measured) ?? (measured.run().counts.all > 0 ? [inRun(measured.run())] : []));
}

export type Suspicion = { assumption: AssumptionName; statement: string; evidence: string };

/** The assumptions that a run appears to violate. */
export const suspicionsOf = (run: RunHistory): Suspicion[] =>
  (run.counts.all > 0 ? ASSUMPTION_NAMES : []).flatMap((assumption) => {
    const { statement, inRun } = ASSUMPTIONS[assumption];
    const evidence = leading(() => [inRun(run)]);
    return evidence?.violated ? [{ assumption, statement, evidence: evidence.summary }] : [];
  });
