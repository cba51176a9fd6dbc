import { z } from 'zod';
import { Subproblem } from '../../oracles/subproblem.ts';
import { STEP_NAMES } from '../../src/formats/options.ts';
import { maxAbs, norm } from '../../src/linalg/vector.ts';
import type { Draw } from '../generators/draw.ts';
import { arbitraryOf } from '../generators/recipe-arbitrary.ts';
import { drawHardCase, drawSubproblem, type SubproblemCase } from '../generators/subproblems.ts';
import { probe } from '../law.ts';
import type { Requests } from '../subject.ts';
import { classesOf } from './at-point.ts';
import { positive, vector } from './schemas.ts';

type StepCase = Requests['step'];

export interface StepStudy {
  readonly solver: StepCase['solver'];
  readonly problem: Subproblem;
  readonly d: number[];
}

const schema = z
  .object({ solver: z.enum(STEP_NAMES), H: z.array(vector), c: vector.min(1), radius: positive })
  .refine(({ H, c }) => H.length === c.length && H.every((row) => row.length === c.length), {
    path: ['H'],
    message: 'must be square, with a row for each entry of c',
  });

/** λ₁ + ν at the optimum, relative to ‖H‖, where H is indefinite. */
function hardness({ problem }: StepStudy): number {
  const { values, operatorNorm } = problem.spectrum();
  return values[0] < -1e-9 * operatorNorm ? problem.optimum().margin / operatorNorm : Infinity;
}

const eigenvalues = ({ problem }: StepStudy) => problem.spectrum().values;
const size = ({ problem }: StepStudy): number => maxAbs(problem.H.value);

const CLASSES: Record<string, (study: StepStudy) => boolean> = {
  'interior optimum': ({ problem }) => problem.optimum().multiplier === 0,
  'boundary optimum': ({ problem }) => problem.optimum().multiplier > 0,
  'hard case': (study) => hardness(study) <= 1e-14,
  'nearly hard case': (study) => hardness(study) > 1e-14 && hardness(study) <= 1e-4,
  'repeated least eigenvalue': (study) =>
    size(study) > 0 && eigenvalues(study)[1] - eigenvalues(study)[0] <= 1e-12 * size(study),
  'c = 0': ({ problem }) => norm(problem.c.value) === 0,
  'H = 0': (study) => size(study) === 0,
  'singular H': (study) =>
    size(study) > 0 && eigenvalues(study).some((value) => Math.abs(value) <= 1e-12 * size(study)),
  'H of scale 1e-8 or less': (study) => size(study) > 0 && size(study) <= 1e-8,
  'H of scale 1e8 or more': (study) => size(study) >= 1e8,
};

const stepProbeFor = (name: string, share: number, pose: (draw: Draw) => SubproblemCase) =>
  probe<StepCase, number[], StepStudy>({
    name,
    needs: ['step'],
    share,
    schema,
    // The hybrid step is a way of choosing between two others during a run.
    variants: ({ steps }) => steps.filter((step) => step !== 'hybrid'),
    cases: (solver) => arbitraryOf((draw) => ({ solver: solver as StepCase['solver'], ...pose(draw) })),
    ask: (testCase, subject) => subject.step(testCase),
    study: (testCase, d, { accuracy }) => ({
      solver: testCase.solver,
      problem: Subproblem.sent(testCase, accuracy),
      d,
    }),
    classes: Object.keys(CLASSES),
    classify: (study) => classesOf(CLASSES, study),
  });

export const stepProbe = stepProbeFor('step', 6, (draw) => drawSubproblem(draw, 'non-zero'));
/** Apart, because many solvers fail here alone, and that should not hide how they do elsewhere. */
export const zeroGradientProbe = stepProbeFor('step at c = 0', 0.5, (draw) => drawSubproblem(draw, 'zero'));
/** Apart, so that a solver that also has simpler faults is still shown a hard case that it misses. */
export const hardCaseProbe = stepProbeFor('hard case', 1, drawHardCase);
