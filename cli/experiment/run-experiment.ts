import { join } from 'node:path';
import { certifyBasis } from '../../oracles/certificate/certify.ts';
import { DEFAULT_TOLERANCE } from '../../oracles/certificate/thresholds.ts';
import { leastCurvature } from '../../oracles/convergence/stationarity.ts';
import { LocalProblem } from '../../oracles/local/local-problem.ts';
import { exactly } from '../../oracles/measure/estimate.ts';
import { SOLVER_NAMES, type ExperimentName, type SolverName } from '../../src/experiments/names.ts';
import { MATRIX_FREE } from '../../src/experiments/solvers.ts';
import type { Run, TimedSample } from '../../src/experiments/timed-run.ts';
import { finiteOrNull } from '../../src/formats/certificate.ts';
import { plural } from '../../src/formats/spelling.ts';
import { ambientSize, manifoldName } from '../../src/registry/index.ts';
import type { Problem } from '../../src/riptrm/problem.ts';
import { namedSolver, runEach, type Case } from '../compare/runs.ts';
import { writeGenerated } from '../file-uses.ts';
import { emitJson, print, type OutputFlags } from '../output.ts';
import { inert } from '../terminal.ts';
import { PAPER } from './paper.ts';
import { drawPictures, type History } from './pictures.ts';
import { setUp, type InstanceFlags } from './setup.ts';
import { describeStart, summaryTable, type JudgedRun } from './table.ts';

type ExperimentFlags = InstanceFlags & OutputFlags & { solver?: SolverName[]; seconds?: number; tolerance: number };

/** Above this many coordinates, one factorisation takes longer than a whole matrix-free run. */
const LARGE = 200;
/** For each run. They trade the slower solvers' last digits for a short wait; the paper allows 240. */
const SECONDS = { usual: 4, large: 60 };
/** The start of the paper's plots over time. */
const PAPER_START = 'l';

/** Each plotted iterate is this many times as late as the last, so a run of any length has a few hundred. */
const SPACING = 1.02;

const keeps: Case['keeps'] = ({ outer, seconds }, kept) => outer && seconds >= SPACING * (kept.at(-1)?.seconds ?? 0);

/** The paper's: λmin of Hess L on the null space of the constraints below 1e-6, and infinite if that space is {0}. */
export function secondOrderMeasure(problem: Problem, { x, y }: Run | TimedSample): number {
  const local = LocalProblem.at(problem, x, 0, 'given');
  const active = local?.g.flatMap(({ value }, i) => (value < 1e-6 ? i : [])) ?? [];
  return local ? leastCurvature(local, local.lagrangianHessian(exactly(y)), active) : NaN;
}

export async function runExperiment(name: ExperimentName, flags: ExperimentFlags): Promise<void> {
  const { problem, starts, origin, variant } = setUp(name, flags);
  const [paper, stem] = variant ? [undefined, `${name}-${variant}`] : [PAPER[name], name];
  const large = ambientSize(problem.manifold) > LARGE;
  const solvers: readonly SolverName[] = [...new Set(flags.solver ?? (large ? MATRIX_FREE : SOLVER_NAMES))];
  const { tolerance, seconds = large ? SECONDS.large : SECONDS.usual } = flags;
  const title = `${name} on ${manifoldName(problem.manifold)}, ${plural(problem.constraintCount, 'constraint')}`;
  const budget = `${plural(starts.length, 'start')}; each run ends at residual ${tolerance}, a stall or ${seconds} s`;
  print(flags, inert(`${title}\n${origin}\n${budget}`));

  const plotted = starts.find((start) => start.name === PAPER_START) ?? starts[0];
  const shared = { problem, options: { tolerance } };
  const cases = starts.map((start) => ({ ...shared, name: start.name, start, ...(start === plotted && { keeps }) }));
  const compared = solvers.map((solver) => namedSolver(solver, seconds));
  const curvatureAt = (at: Run | TimedSample): number => (large ? NaN : secondOrderMeasure(problem, at));
  const [runs, histories]: [JudgedRun[], History[]] = [[], []];
  for await (const { posed, runs: own } of runEach(cases, compared))
    for (const { iterates, ...run } of own as (Run & { solver: SolverName; iterates: TimedSample[] })[]) {
      // Far from a solution there is nothing to certify, and the allowance for a nearly singular point could hide that.
      const isNear = run.residual <= DEFAULT_TOLERANCE;
      const weakSecondOrder = large ? null : isNear && certifyBasis(problem, run).weakSecondOrder;
      runs.push({ ...run, start: posed.name, weakSecondOrder, curvature: finiteOrNull(curvatureAt(run)) });
      if (posed.keeps)
        histories.push({ ...run, points: iterates.map((at) => ({ ...at, curvature: curvatureAt(at) })) });
    }

  const [{ objective, residual, curvature }] = histories[0].points;
  const initial = { start: plotted.name, objective, residual, curvature: finiteOrNull(curvature) };
  print(flags, inert(`${describeStart(initial)}\n`));
  print(flags, summaryTable(solvers, runs, paper));
  const unmeasured = `Above ${LARGE} coordinates curvature is not measured, and the default solvers are matrix-free.`;
  if (large) print(flags, unmeasured);
  const pictures = Object.entries(drawPictures({ title, runs, histories, start: plotted.name, paper }));
  const plots = pictures.map(([kind]) => join(flags.out, `${stem}-${kind}.svg`));
  // The results go out first, so that an unwritable folder for pictures cannot lose them.
  emitJson(flags, {
    format: 'riptrm-experiment/1',
    experiment: name,
    instance: origin,
    manifold: problem.manifold,
    tolerance,
    timeLimit: seconds,
    initial,
    runs,
    plots,
  });
  pictures.forEach(([, svg], k) => writeGenerated(plots[k], svg));
  print(flags, inert(['', 'Plots:', ...plots.map((path) => `  ${path}`)].join('\n')));
}
