// The suite's planted problems, put to every solver. `verify` gives a variant up after two failures; this counts them all.
import fc from 'fast-check';
import { judgeConverges, judgeKkt, judgeLeavesSaddle, type FinishedRun } from '../../oracles/convergence/answer.ts';
import { assembleSubject } from '../../properties/subject/built-in.ts';
import { comparisonSubject } from '../../properties/subject/on-demand.ts';
import type { Probe } from '../../properties/law.ts';
import type { SolveCase } from '../../properties/iteration/probes.ts';
import { plantedProbe, saddleProbe } from '../../properties/convergence/probes.ts';
import { putUnderTest } from '../../properties/runner/trial.ts';
import type { Subject } from '../../properties/subject/subject.ts';
import { SOLVER_NAMES, type ComparisonName } from '../../src/experiments/names.ts';
import { STEPS } from '../../src/large/steps.ts';
import { markdownTable } from './markdown.ts';

const CASES_PER_MANIFOLD = 6;
/** RALM's gradient descent compares values of its merit, which cannot resolve a gradient much below 1e-8. */
const TOLERANCE = 1e-6;

/** The built-in solver with one step, whichever the case names. */
function riptrmSubject(step: 'tcg' | 'exact' | 'hybrid'): Subject {
  const subject = assembleSubject({ steps: { ...STEPS, exact: STEPS[step] } }, { steps: ['exact'] });
  const secondOrder = step !== 'tcg';
  return { ...subject, solve: (params) => subject.solve({ ...params, options: { ...params.options, secondOrder } }) };
}

async function studies<Case extends SolveCase, Answer, Analysis>(
  probe: Probe<Case, Answer, Analysis>,
  subject: Subject,
): Promise<Analysis[]> {
  const { checked, context } = await putUnderTest(subject);
  const found: Analysis[] = [];
  for (const [seed, variant] of probe.variants(context).entries()) {
    const cases = probe.cases(variant, context);
    for (const drawn of 'generate' in cases ? fc.sample(cases, { seed, numRuns: CASES_PER_MANIFOLD }) : cases) {
      const testCase = { ...drawn, options: { ...drawn.options, tolerance: TOLERANCE } };
      found.push(probe.analyse(testCase, await probe.ask(testCase, checked, context), context));
    }
  }
  return found;
}

const atKktPoint = (run: FinishedRun): boolean =>
  [judgeConverges(run), judgeKkt(run)].every(({ outcome }) => outcome === 'pass');

export async function benchSaddles(): Promise<string> {
  const subjects = [
    ...(['tcg', 'exact', 'hybrid'] as const).map((step) => [`riptrm-${step}`, riptrmSubject(step)] as const),
    ...(SOLVER_NAMES.filter((name) => !name.startsWith('riptrm')) as ComparisonName[]).map(
      (name) => [name, comparisonSubject(name, { claimSecondOrder: true })] as const,
    ),
  ];
  const rows = [];
  for (const [name, subject] of subjects) {
    const minima = await studies(plantedProbe, subject);
    const saddles = await studies(saddleProbe, subject);
    const ended = saddles.filter(({ run }) => atKktPoint(run));
    const left = ended.filter(({ run, testCase }) => judgeLeavesSaddle(run, testCase.saddle).outcome === 'pass').length;
    const reached = minima.filter(({ run }) => atKktPoint(run)).length;
    rows.push([
      `\`${name}\``,
      `${reached}/${minima.length}`,
      `${ended.length - left}/${saddles.length}`,
      left,
      saddles.length - ended.length,
    ]);
  }
  const header = [
    'solver',
    'planted minimum: KKT point',
    'planted saddle: stops on it',
    'KKT point elsewhere',
    'does not converge',
  ];
  return markdownTable(header, rows);
}
