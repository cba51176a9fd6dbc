import { z } from 'zod';
import { PreconditionedSubproblem } from '../../oracles/step/preconditioned.ts';
import { toRows } from '../../src/linalg/matrix.ts';
import { concatenate, maxAbs, scale } from '../../src/linalg/vector.ts';
import { positiveDefiniteSolver } from '../../src/oracle-linalg/decompositions.ts';
import { drawMagnitudes, drawRotation, withSpectrum } from '../../src/registry/draws.ts';
import type { Draw } from '../cases/draw.ts';
import { areModest, roundTo, tidy } from '../cases/round.ts';
import { vector } from '../cases/schemas.ts';
import { defineLaw, probe } from '../law.ts';
import type { Requests } from '../subject/subject.ts';
import { drawSubproblem } from './cases.ts';
import { stepSchema } from './probes.ts';

type Case = Required<Requests['step']>;

const isPreconditioner = (P: number[][], n: number): boolean =>
  P.length === n &&
  P.every((row, i) => row.length === n && row.every((entry, j) => entry === P[j][i])) &&
  positiveDefiniteSolver(concatenate(P), n) !== undefined;

const schema = stepSchema.and(z.object({ P: z.array(vector) })).refine(({ P, c }) => isPreconditioner(P, c.length), {
  path: ['P'],
  message: 'must be symmetric and positive definite, with a row for each entry of c',
});

/** P has its own units, which the radius follows, so that the region is as often reached at every scale. */
function drawCase(draw: Draw): Case {
  const { H, c, radius } = drawSubproblem(draw, 'non-zero');
  const [own, n] = [draw.within('P'), c.length];
  const shape = withSpectrum(drawRotation(own, n), drawMagnitudes(own, n, 'varied'));
  const size = own.scaleAtTimes('scale');
  const P = toRows(tidy(scale(size, shape)), n);
  return { solver: 'tcg', H, c, radius: size === 1 ? radius : roundTo(3, radius / Math.sqrt(size), 'up'), P };
}

const preconditionedProbe = probe({
  name: 'preconditioned step',
  needs: ['step'],
  share: 1,
  schema: schema as z.ZodType<Case>,
  variants: ({ steps }) => steps.filter((step) => step === 'tcg'),
  isTargeted: true,
  draw: drawCase,
  ask: (testCase, subject) => subject.step(testCase),
  analyse: (testCase, d, { accuracy }) => ({ testCase, problem: new PreconditionedSubproblem(testCase, accuracy), d }),
  isOrdinary: ({ testCase: { H, c, radius, P } }) => maxAbs(H.flat()) > 0 && areModest(H.flat(), c, radius, P.flat()),
});

const COMMON = {
  source: 'Conn, Gould and Toint, Trust-Region Methods, section 7.5.1',
  probe: preconditionedProbe,
  variants: ['tcg'],
  alsoNeeds: ['"preconditioned": true'],
};

defineLaw({
  id: 'step/preconditioned-radius',
  statement: 'With a preconditioner P, truncated CG is finite and keeps to dᵀP⁻¹d ≤ Δ².',
  ...COMMON,
  follows: ['step/radius'],
  judge: ({ problem, d }) => problem.judgeRadius(d),
});
defineLaw({
  id: 'step/preconditioned-conjugate',
  statement:
    'With a preconditioner P, truncated CG does as well as preconditioned conjugate gradients, stopped on any of ‖r‖, √(rᵀPr) and ‖Pr‖.',
  ...COMMON,
  follows: ['step/tcg-conjugate'],
  judge: ({ problem, d }) => problem.judgeDecrease(d),
});
