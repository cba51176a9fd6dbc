// How each assumption is measured on any setup. A setup knows its retraction, so it shows more than a trace does.
import { poorestStep } from '../../oracles/assumptions/decrease.ts';
import {
  constraintChange,
  constraintDerivatives,
  objectiveHessian,
  radialBound,
} from '../../oracles/assumptions/derivative-bounds.ts';
import type { Evidence } from '../../oracles/assumptions/evidence.ts';
import { uniformConstraintContinuity } from '../../oracles/assumptions/growth.ts';
import { retractionDistance, strayOnLadder } from '../../oracles/assumptions/retraction.ts';
import { smoothnessAt, type Derivative } from '../../oracles/assumptions/smoothness.ts';
import { ASSUMPTION_NAMES, type AssumptionName } from '../../oracles/assumptions/statements.ts';
import { evidenceOn } from '../../oracles/assumptions/suspicions.ts';
import { NonFiniteMatrixError } from '../../src/linalg/decompositions.ts';
import type { CompiledSetup } from './compiled-setup.ts';
import { limitOf } from './conclusions/limit-point.ts';
import { halvingSteps, stepsAlong } from './conclusions/short-steps.ts';

type Witness = (compiled: CompiledSetup, name: AssumptionName) => Evidence | undefined;

const inTrace: Witness = ({ run }, name) => evidenceOn(name, run());

const radially = (derivative: Derivative, order: 2 | 3): Witness[] => [
  ({ setup, problem, start }) => setup.steps && smoothnessAt(problem, start.x, derivative),
  ({ run, retract }) => radialBound(run(), retract, order),
  inTrace,
];

/** An assumption with several parts has a witness for each. Default: what `audit --assumptions` sees in the run. */
const WITNESSES: Partial<Record<AssumptionName, Witness[]>> = {
  'cauchy-decrease': [({ setup, run }) => setup.port && poorestStep(run(), 'cauchy'), inTrace],
  // The hybrid step turns to curvature only once a stopping test has failed on it.
  'eigen-decrease': [
    ({ setup, run, options }) => (setup.port && options.step !== 'hybrid' ? poorestStep(run(), 'eigen') : undefined),
    inTrace,
  ],
  'second-order-retraction': [(compiled) => strayOnLadder(halvingSteps(compiled), compiled.accuracy), inTrace],
  'radial-lipschitz-gradient': radially('gradient', 2),
  'radial-lipschitz-hessian': radially('hessian', 3),
  'bounded-constraints': [inTrace, ({ run }) => constraintDerivatives(run())],
  'bounded-objective': [inTrace, ({ run }) => objectiveHessian(run())],
  'uniform-constraint-continuity': [
    ({ run, retract }) => uniformConstraintContinuity(run(), retract),
    ({ run, retract }) => constraintChange(run(), retract),
  ],
  'retraction-distance': [
    (compiled) =>
      retractionDistance(
        stepsAlong(compiled).iterates.flatMap(({ moves }) => moves),
        compiled.accuracy,
      ),
  ],
  'lipschitz-hessian': [
    (compiled) => {
      const limit = limitOf(compiled);
      return limit && compiled.run().localProblemAt(limit) && smoothnessAt(compiled.problem, limit, 'hessian');
    },
  ],
};

/** The first measurement that shows the assumption violated, or else the first that could be made. */
export function witnessOf(name: AssumptionName, compiled: CompiledSetup): Evidence | undefined {
  let first: Evidence | undefined;
  for (const witness of WITNESSES[name] ?? [inTrace]) {
    try {
      const evidence = witness(compiled, name);
      if (evidence?.violated) return evidence;
      first ??= evidence;
    } catch (error) {
      if (!(error instanceof NonFiniteMatrixError)) throw error;
    }
  }
  return first;
}

/** Every assumption that the setup is seen to violate. */
export const violatedBy = (compiled: CompiledSetup): AssumptionName[] =>
  ASSUMPTION_NAMES.filter((name) => witnessOf(name, compiled)?.violated);
