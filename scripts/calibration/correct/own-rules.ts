// Sound solvers that are not RIPTRM, and say so.
import type { Subject } from '../../../properties/subject/subject.ts';
import { gradientNorm, iterateAt, type EvaluatedPoint } from '../../../src/riptrm/iterate.ts';
import { STEPS } from '../../../src/large/steps.ts';
import { withRules } from '../rules.ts';
import { barrierMethod, declaring, trustRegionMethod } from '../textbook.ts';

const centred = (z: EvaluatedPoint, mu: number) =>
  iterateAt(
    z,
    z.values.constraints.map((g) => mu / g),
  );

export const PRIMAL_MULTIPLIERS = withRules({ accepted: ({ z, mu }) => centred(z, mu) });

export const OTHER_RADIUS = withRules({
  shrinks: ({ ared, pred }) => ared < 0.3 * pred,
  shrunk: ({ radius }) => 0.6 * radius,
  expanded: ({ radius, options }) => Math.min(3 * radius, options.maxRadius),
  accepts: ({ ared, pred }) => ared > 0.3 * pred,
  afterInfeasible: ({ current, radius }) => ({ current, radius: radius / 3 }),
});

/** By name: how it differs, and the subject. */
export const OWN_RULE_SUBJECTS: Record<string, [string, Subject]> = {
  'primal-multipliers': ['After an accepted step y = μ/g.', declaring({ ownRules: ['dual'] }, PRIMAL_MULTIPLIERS)],
  'primal-throughout': [
    'It has y = μ/g in its stopping test and at outer iterates too.',
    declaring(
      { ownRules: ['dual'] },
      withRules({
        accepted: ({ z, mu }) => centred(z, mu),
        tested: ({ z, mu }) => centred(z, mu),
      }),
    ),
  ],
  'other-radius': ['Other thresholds and factors for the radius.', declaring({ ownRules: ['radius'] }, OTHER_RADIUS)],
  'floored-barrier': [
    'μ falls superlinearly, to a floor below the tolerance.',
    declaring(
      { ownRules: ['barrier'] },
      withRules({
        nextMu: ({ mu, options }) => Math.max(Math.min(mu, options.tolerance / 1e3), Math.min(mu / 5, mu ** 1.5)),
      }),
    ),
  ],
  'root-forcing': [
    'An inner loop ends once ‖grad L‖ is within √μ.',
    declaring(
      { ownRules: ['stopping'] },
      // A floor under the threshold would be magnified with it, and end loops that are not solved.
      withRules({ gradientNorm: (tested, { mu }) => gradientNorm(tested) * Math.sqrt(mu), floor: () => 0 }),
    ),
  ],
  'textbook-barrier': ['Every rule is its own, and it has a dogleg step.', barrierMethod({})],
  'slow-barrier': [
    'The same with μ lowered by a fifth, and damped multipliers.',
    barrierMethod({ nextMu: (mu) => 0.8 * mu, dual: ({ y, stepped }) => Math.max(stepped, y / 200) }),
  ],
  'plain-trust-region': ['No constraints, and a radius that follows ‖d‖.', trustRegionMethod({})],
  'classic-trust-region': [
    "No constraints, and RIPTRM's radius rule with any decrease accepted.",
    trustRegionMethod({
      accepts: (ratio) => ratio > 0,
      radius: ({ ratio, radius, stepLength }) =>
        ratio < 1 / 4 ? radius / 4 : ratio > 3 / 4 && stepLength > 0.99 * radius ? 2 * radius : radius,
    }),
  ],
  'smooth-radius': [
    'No constraints, and Δ = ‖d‖ times a smooth function of the ratio.',
    trustRegionMethod({
      radius: ({ ratio, stepLength }) => stepLength * Math.min(3, Math.max(0.1, 0.5 + 2 * ratio ** 3)),
    }),
  ],
  'vanishing-radius': [
    'No constraints, and Δ proportional to ‖c‖, so that it tends to 0.',
    trustRegionMethod({
      radius: ({ ratio, radius, stepLength, flattening }) =>
        radius * flattening * (ratio < 1 / 4 ? 1 / 6 : stepLength > radius / 2 ? 6 : 1),
    }),
  ],
  'steepest-descent': [
    'No constraints, the Cauchy point as its other step, and a radius that never grows.',
    trustRegionMethod({ step: STEPS.cauchy, radius: ({ accepted, radius }) => (accepted ? radius : 0.9 * radius) }),
  ],
};
