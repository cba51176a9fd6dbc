import { NonFiniteMatrixError } from '../../src/oracle-linalg/decompositions.ts';
import type { Evidence } from './evidence.ts';
import * as growth from './growth.ts';
import type { RunHistory } from './history.ts';
import { completeness, wellDefinedOnQuotient } from './domain.ts';
import { boundedDuals, convergingDuals, licq, strictComplementarity } from './multipliers.ts';
import { retractionDistance, secondOrderRetraction, type RetractedStep } from './retraction.ts';
import { smoothnessAt, type Derivative } from './smoothness.ts';
import { ASSUMPTION_NAMES, STATEMENTS, type AssumptionName } from './statements.ts';
import { cauchyDecrease, eigenDecrease, innerTermination } from './decrease.ts';

type Detector = (run: RunHistory) => Evidence | undefined;

const stepsOf = (run: RunHistory): RetractedStep[] =>
  run.measureAt(run.records(), ({ frame }, { index, d, trial }) => ({ index, frame, d, trial }));

const atEnd =
  (measure: (run: RunHistory, x: number[]) => Evidence): Detector =>
  (run) =>
    run.end && run.localProblemAt(run.end) && measure(run, run.end);

const smoothnessAtEnd = (derivative: Derivative) => atEnd(({ problem }, x) => smoothnessAt(problem, x, derivative));

const DETECTORS: Record<AssumptionName, Detector> = {
  'cauchy-decrease': cauchyDecrease,
  'second-order-retraction': (run) => secondOrderRetraction(stepsOf(run), run.accuracy),
  'radial-lipschitz-gradient': smoothnessAtEnd('gradient'),
  'radial-lipschitz-hessian': smoothnessAtEnd('hessian'),
  'bounded-constraints': growth.boundedConstraints,
  'bounded-objective': growth.boundedObjective,
  'uniform-constraint-continuity': growth.uniformConstraintContinuity,
  'bounded-duals': boundedDuals,
  'converging-duals': convergingDuals,
  'retraction-distance': (run) => retractionDistance(stepsOf(run), run.accuracy),
  'eigen-decrease': eigenDecrease,
  'inner-termination': innerTermination,
  'bounded-constraint-gradients': growth.boundedConstraintGradients,
  licq,
  'lipschitz-hessian': smoothnessAtEnd('hessian'),
  'strict-complementarity': strictComplementarity,
  completeness,
  'well-defined-on-quotient': atEnd(({ problem }, x) => wellDefinedOnQuotient(problem, x)),
};

/** What a run shows of one assumption. Undefined if it has no records, or numbers too large to work with. */
export function evidenceOn(name: AssumptionName, run: RunHistory): Evidence | undefined {
  try {
    return run.counts.all > 0 ? DETECTORS[name](run) : undefined;
  } catch (error) {
    if (error instanceof NonFiniteMatrixError) return undefined;
    throw error;
  }
}

export interface Suspicion {
  readonly assumption: AssumptionName;
  readonly statement: string;
  readonly evidence: string;
}

/** The assumptions that a run appears to violate. */
export const suspicionsOf = (run: RunHistory): Suspicion[] =>
  ASSUMPTION_NAMES.flatMap((assumption) => {
    const evidence = evidenceOn(assumption, run);
    const { statement } = STATEMENTS[assumption];
    return evidence?.violated ? [{ assumption, statement, evidence: evidence.summary }] : [];
  });
