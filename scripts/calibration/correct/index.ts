import { assembleSubject } from '../../../properties/subject/built-in.ts';
import type { Subject } from '../../../properties/subject/subject.ts';
import { kktResidual, lagrangianEgrad } from '../../../src/riptrm/iterate.ts';
import { STEPS } from '../../../src/large/steps.ts';
import { norm } from '../../../src/linalg/vector.ts';
import { withPreconditionedCg } from '../preconditioned.ts';
import { withRules, type RatedPass } from '../rules.ts';
import { adachi } from './adachi.ts';
import { halfWritten, stepsOnly, withoutTrace } from './incomplete.ts';
import { moreSorensen } from './more-sorensen.ts';
import { OWN_RULE_SUBJECTS } from './own-rules.ts';
import { entrywise, normwise, perturbed, rounded } from './perturbed.ts';
import { reordered } from './reordered.ts';
import {
  cayleyTransform,
  changing,
  exponentialMap,
  graphChart,
  qrFactor,
  rebasedExponential,
  rebasedRetraction,
} from './retractions.ts';
import { inSingle, singleLoop } from './single.ts';
import { conjugateGradients, stepsWith, withExactStep, withOppositeEigenvectors } from './steps.ts';
import { fastModel, hessianAt } from '../../../src/large/model.ts';

const correct = (name: string, difference: string, subject: Subject) => ({
  name,
  difference,
  subject: { ...subject, describe: async () => ({ ...(await subject.describe()), name }) },
});

const SO3 = { kind: 'rotations', n: 3 } as const;

const withSteps = (replaced: Partial<typeof STEPS>): Subject => assembleSubject({ steps: stepsWith(replaced) });

const withBoundaryTolerance = (tolerance: number): Subject =>
  withRules({ onBoundary: ({ radius }, stepLength) => Math.abs(stepLength - radius) <= tolerance * radius });

/** Negative where ared / pred is below the fraction. A quotient says nothing unless pred is positive. */
const excess = ({ ared, pred }: RatedPass, fraction: number): number =>
  pred > 0 ? ared / pred - fraction : ared - fraction * pred;

/** Solvers that differ from the built-in one as real ports do. A law that accuses one of them has raised a false alarm. */
export const CORRECT_SUBJECTS: { name: string; difference: string; subject: Subject }[] = [
  correct(
    'exp-retraction',
    'It retracts by the exponential map, wherever that has a closed form.',
    assembleSubject({
      manifold: changing(['sphere', 'oblique', 'stiefel', 'grassmann', 'rotations', 'spd', 'positive'], exponentialMap),
    }),
  ),
  correct(
    'cayley-retraction',
    'It retracts by the Cayley transform, and declares that first order on Stiefel alone.',
    assembleSubject(
      { manifold: changing(['sphere', 'stiefel', 'grassmann', 'rotations'], cayleyTransform) },
      { firstOrderRetractions: ['stiefel'] },
    ),
  ),
  correct(
    'qr-retraction',
    'It retracts by QR, and declares that first order except on Grassmann, where only the basis differs.',
    assembleSubject(
      { manifold: changing(['stiefel', 'grassmann', 'rotations'], qrFactor) },
      { firstOrderRetractions: ['stiefel', 'rotations'] },
    ),
  ),
  correct(
    'chart-retraction',
    'It steps in a chart of hyperbolic space, and declares that first order.',
    assembleSubject({ manifold: changing(['hyperbolic'], graphChart) }, { firstOrderRetractions: ['hyperbolic'] }),
  ),
  correct(
    'random-basis',
    'Every Grassmann retraction ends in a fresh random basis of the subspace.',
    assembleSubject({ manifold: changing(['grassmann'], rebasedRetraction) }),
  ),
  correct(
    'random-basis-exp',
    'Its Grassmann exp ends in a random basis of the subspace.',
    assembleSubject({ manifold: changing(['grassmann'], rebasedExponential) }),
  ),

  correct(
    'more-sorensen',
    "Its exact step is Moré and Sorensen's, by Cholesky factorisations.",
    withExactStep(moreSorensen),
  ),
  correct(
    'adachi',
    "Its exact step comes from Adachi et al.'s generalised eigenproblem, except near the hard case.",
    withExactStep(adachi),
  ),
  correct(
    'opposite-eigenvectors',
    'It takes the other sign in the hard case and at a saddle.',
    withSteps({ eigen: withOppositeEigenvectors(STEPS.eigen), exact: withOppositeEigenvectors(STEPS.exact) }),
  ),
  correct(
    'tight-cg',
    'Its CG goes on to a relative residual of 1e-12.',
    withSteps({ tcg: conjugateGradients(() => 1e-12) }),
  ),
  correct(
    'loose-cg',
    'Its CG stops at a relative residual of min(0.5, √‖c‖).',
    withSteps({ tcg: conjugateGradients((slope) => Math.min(0.5, Math.sqrt(slope))) }),
  ),

  correct('pcg', 'Its preconditioned CG has recurrences for the lengths, and stops on ‖r‖.', withPreconditionedCg({})),
  correct('pcg-scaled', 'It stops on ‖Pr‖.', withPreconditionedCg({ size: ({ z }) => norm(z) })),
  correct(
    'pcg-stale-model',
    'It compares each model value with the first, not the last, as Manopt did before dda873f. With a linear H that changes nothing.',
    withPreconditionedCg({ ceiling: () => 0 }),
  ),

  correct(
    'textbook-cg',
    'Its CG goes on to a relative residual of 1e-14, and nothing is projected twice to keep rounding tangent.',
    withRules({
      model: ({ current, mu }) => ({
        ...fastModel(current, mu),
        c: current.space.gradient(
          lagrangianEgrad(
            current,
            current.values.constraints.map((g) => mu / g),
          ),
        ),
      }),
      step: ({ options, radius }, model) =>
        (options.step === 'tcg' ? conjugateGradients(() => 1e-14) : STEPS[options.step])(model, radius),
    }),
  ),

  correct('no-regularisation', 'It adds nothing to ared and pred.', withRules({ regularisation: () => 0 })),
  correct('no-noise-floors', 'Its stopping thresholds may fall below rounding level.', withRules({ floor: () => 0 })),
  correct(
    'ratio-by-division',
    'It compares the quotient ared / pred with each threshold.',
    withRules({
      shrinks: (pass) => excess(pass, 0.25) < 0,
      expands: (pass) => excess(pass, 0.75) >= 0,
      accepts: (pass) => excess(pass, pass.options.acceptRatio) > 0,
    }),
  ),
  correct(
    'residual-at-start',
    'It tests the residual of the start, and may converge without a step.',
    withRules({
      // A start has passed no stopping test, so a second-order run must look at its curvature as well.
      endsAtStart: ({ current, options: { tolerance, secondOrder } }) =>
        kktResidual(current) <= tolerance && (!secondOrder || hessianAt(current).spectrum().values[0] >= -tolerance),
    }),
  ),
  correct('loose-boundary', 'It tests ‖d‖ = Δ to a relative 1e-8.', withBoundaryTolerance(1e-8)),
  correct('tight-boundary', 'It tests ‖d‖ = Δ to a relative 1e-12.', withBoundaryTolerance(1e-12)),

  correct(
    'reversed-sums',
    'It takes terms, constraints and the coordinates of a subproblem in the opposite order.',
    reordered,
  ),
  ...[1e-10, 1e-6].flatMap((accuracy) => {
    const size = accuracy.toExponential();
    return [
      correct(
        `entrywise-${size}`,
        `Each number that it returns is off by up to a relative ${size}, as it declares.`,
        perturbed(entrywise, accuracy),
      ),
      correct(
        `normwise-${size}`,
        `Each vector that it returns is off by ${size} of its norm, as it declares.`,
        perturbed(normwise, accuracy),
      ),
    ];
  }),
  correct(
    'fourteen-digits',
    'It prints 14 significant digits, and declares an accuracy of 1e-13.',
    perturbed(rounded, 1e-13),
  ),

  correct('single', 'It holds its numbers in single precision, as it declares.', inSingle(singleLoop)),
  correct(
    'single-rough',
    'It is in single precision, and each answer is three roundings off.',
    inSingle(singleLoop, 3),
  ),
  correct(
    'fixed-sizes',
    'It has only SO(3), and SO(3) × R³.',
    assembleSubject({}, { instances: [SO3, { kind: 'product', factors: [SO3, { kind: 'euclidean', n: 3 }] }] }),
  ),

  correct('no-trace', 'It returns only the final answer of a run.', withoutTrace),
  correct('half-written', 'It has four kinds of manifold, one step and half of the methods.', halfWritten),
  correct('steps-only', 'It solves subproblems, and has no manifold.', stepsOnly),
  ...Object.entries(OWN_RULE_SUBJECTS).map(([name, [difference, subject]]) => correct(name, difference, subject)),
];
