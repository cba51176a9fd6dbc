import { z } from 'zod';
import { curvatureShareOf } from '../../oracles/step/decrease.ts';
import { Subproblem } from '../../oracles/step/subproblem.ts';
import { portStepSchema } from '../../src/formats/declared.ts';
import { maxAbs, norm } from '../../src/linalg/vector.ts';
import type { Draw } from '../cases/draw.ts';
import { areModest } from '../cases/round.ts';
import { positive, vector } from '../cases/schemas.ts';
import { probe, type Classes } from '../law.ts';
import type { Requests } from '../subject/subject.ts';
import { drawHardCase, drawSubproblem, type SubproblemCase } from './cases.ts';

type StepCase = Requests['step'];

export interface StepAnalysis {
  readonly solver: StepCase['solver'];
  readonly problem: Subproblem;
  readonly d: number[];
  /** The share of ½Δ²|λmin| that the step promises, if it promises any. */
  readonly share: number;
}

export const stepSchema = z
  .object({ solver: portStepSchema, H: z.array(vector), c: vector.min(1), radius: positive })
  .refine(({ H, c }) => H.length === c.length && H.every((row) => row.length === c.length), {
    path: ['H'],
    message: 'must be square, with a row for each entry of c',
  });

/** λ₁ + ν at the optimum, relative to ‖H‖, where H is indefinite. */
function hardness({ problem }: Pick<StepAnalysis, 'problem'>): number {
  const { values, operatorNorm } = problem.spectrum();
  return values[0] < -1e-9 * operatorNorm ? problem.optimum().margin / operatorNorm : Infinity;
}

const eigenvalues = ({ problem }: StepAnalysis) => problem.spectrum().values;
const size = ({ problem }: StepAnalysis): number => maxAbs(problem.H.value);

const CLASSES: Classes<StepAnalysis> = {
  'subproblem of 100 dimensions or more': ({ problem }) => problem.c.value.length >= 100,
  'hard case': (analysis) => hardness(analysis) <= 1e-14,
  'nearly hard case': (analysis) => hardness(analysis) > 1e-14 && hardness(analysis) <= 1e-4,
  'repeated least eigenvalue': (analysis) =>
    size(analysis) > 0 && eigenvalues(analysis)[1] - eigenvalues(analysis)[0] <= 1e-12 * size(analysis),
  'c = 0': ({ problem }) => norm(problem.c.value) === 0,
  'H = 0': (analysis) => size(analysis) === 0,
  'singular H': (analysis) =>
    size(analysis) > 0 && eigenvalues(analysis).some((value) => Math.abs(value) <= 1e-12 * size(analysis)),
  'H of scale 1e-8 or less': (analysis) => size(analysis) > 0 && size(analysis) <= 1e-8,
  'H of scale 1e8 or more': (analysis) => size(analysis) >= 1e8,
};

const stepProbeFor = (name: string, share: number, pose: (draw: Draw) => SubproblemCase) =>
  probe<StepCase, number[], StepAnalysis>({
    name,
    needs: ['step'],
    share,
    schema: stepSchema,
    // The hybrid step is a way of choosing between two others during a run.
    variants: ({ steps }) => steps.filter((step) => step !== 'hybrid'),
    isTargeted: true,
    draw: (draw, solver) => ({ solver: solver as StepCase['solver'], ...pose(draw) }),
    ask: (testCase, subject) => subject.step(testCase),
    analyse: (testCase, d, context) => ({
      solver: testCase.solver,
      problem: Subproblem.sent(testCase, context.accuracy),
      d,
      share: curvatureShareOf(testCase.solver, context),
    }),
    isOrdinary: (analysis) =>
      hardness(analysis) > 1e-4 &&
      !['c = 0', 'H = 0', 'singular H'].some((name) => CLASSES[name](analysis)) &&
      areModest(analysis.problem.H.value, analysis.problem.c.value, analysis.problem.radius),
    classes: CLASSES,
  });

export const stepProbe = stepProbeFor('step', 6, (draw) => drawSubproblem(draw, 'non-zero'));
/** Apart, because many solvers fail here alone, and that should not hide how they do elsewhere. */
export const zeroGradientProbe: typeof stepProbe = {
  ...stepProbeFor('step at c = 0', 0.5, (draw) => drawSubproblem(draw, 'zero')),
  admits: ({ c }) => norm(c) === 0,
};
/** Apart, so that a solver that also has simpler faults is still shown a hard case that it misses. */
export const hardCaseProbe: typeof stepProbe = {
  ...stepProbeFor('hard case', 1, drawHardCase),
  admits: (testCase) => hardness({ problem: Subproblem.sent(testCase, 0) }) <= 1e-14,
};
