import { judgeComplementarity, judgeCurvature, judgeStationarity } from '../../oracles/step/exact-step.ts';
import { judgeConjugateGradients } from '../../oracles/step/krylov.ts';
import {
  judgeBeatsCauchy,
  judgeCauchyBound,
  judgeCauchyPoint,
  judgeEigenBound,
  judgeOptimalValue,
  judgePromisedDecrease,
  judgeRadius,
} from '../../oracles/step/decrease.ts';
import type { Subproblem } from '../../oracles/step/subproblem.ts';
import { allOf, type Verdict } from '../../oracles/measure/verdict.ts';
import { appliesTo, defineLaw, type Law } from '../law.ts';
import { hardCaseProbe, stepProbe, zeroGradientProbe, type StepAnalysis } from './probes.ts';

type Judge = (problem: Subproblem, d: number[], curvatureShare: number) => Verdict;

const onSubproblem = (judge: Judge, rest: Omit<Law, 'probe' | 'judge'>): Law<StepAnalysis> =>
  defineLaw({ ...rest, probe: stepProbe, judge: ({ problem, d, share }) => judge(problem, d, share) });

const OPTIMALITY = 'Proposition B.5';
const OF_EXACT = { source: OPTIMALITY, variants: ['exact'] };

const SUBPROBLEM_LAWS = [
  onSubproblem(judgeRadius, {
    id: 'step/radius',
    statement: 'Every step is finite and lies in the trust region: ‖d‖ ≤ Δ.',
    source: OPTIMALITY,
  }),
  onSubproblem(judgeCauchyBound, {
    id: 'step/cauchy-decrease',
    statement: 'Every step lowers the model by at least ½‖c‖·min(Δ, ‖c‖/‖H‖).',
    source: 'Lemma B.2',
  }),
  onSubproblem(judgeCauchyPoint, {
    id: 'step/cauchy-point',
    statement: 'The Cauchy step is the minimiser of the model along −c.',
    source: 'Lemma B.2',
    variants: ['cauchy'],
  }),
  onSubproblem(judgeEigenBound, {
    id: 'step/eigen-decrease',
    statement: 'Where λmin < 0, the eigen and exact steps lower the model by at least ½Δ²|λmin|.',
    source: 'Lemma B.4',
    variants: ['eigen', 'exact'],
  }),
  onSubproblem((problem, d, share) => judgePromisedDecrease('eigen', problem, d, share), {
    id: 'step/eigen-better-of-two',
    statement:
      'The eigen step is as good as both the Cauchy point and the full step downhill along the least eigenvector.',
    source: 'Lemma B.4',
    variants: ['eigen'],
    follows: ['step/cauchy-decrease', 'step/eigen-decrease'],
  }),
  onSubproblem(judgeBeatsCauchy, {
    id: 'step/tcg-beats-cauchy',
    statement: 'Truncated CG lowers the model at least as far as the Cauchy point.',
    source: 'the assumption of Cauchy decrease, Section 4.1',
    variants: ['tcg'],
    follows: ['step/cauchy-decrease'],
  }),
  onSubproblem((problem, d) => judgeConjugateGradients(problem, d), {
    id: 'step/tcg-conjugate',
    statement:
      'Truncated CG does as well as conjugate gradients stopped at residual 0.1‖c‖, or returns one of their iterates with residual at most 0.9‖c‖.',
    source: 'Section 5.2',
    variants: ['tcg'],
    follows: ['step/tcg-beats-cauchy'],
  }),
  onSubproblem(judgeOptimalValue, {
    id: 'step/exact-optimal',
    statement: 'The exact step reaches the global minimum of the model.',
    ...OF_EXACT,
  }),
  onSubproblem(judgeStationarity, {
    id: 'step/exact-stationarity',
    statement: 'For the exact step some ν ≥ 0 has (H + νI)d = −c.',
    ...OF_EXACT,
  }),
  onSubproblem(judgeComplementarity, {
    id: 'step/exact-complementarity',
    statement: 'For the exact step ν(Δ − ‖d‖) = 0.',
    ...OF_EXACT,
    follows: ['step/exact-stationarity'],
  }),
  onSubproblem(judgeCurvature, {
    id: 'step/exact-curvature',
    statement: 'For the exact step H + νI is positive semidefinite.',
    ...OF_EXACT,
    follows: ['step/exact-stationarity'],
  }),
];

/** Every law of the subproblem that applies to this solver. */
const judgeSubproblem = (analysis: StepAnalysis): Verdict =>
  allOf(SUBPROBLEM_LAWS.filter((law) => appliesTo(law, analysis.solver)).map(({ judge }) => judge(analysis)));

defineLaw({
  id: 'step/exact-hard-case',
  statement:
    'When c is orthogonal to the least eigenvectors, the exact step still moves along one of them to the boundary.',
  ...OF_EXACT,
  probe: hardCaseProbe,
  judge: judgeSubproblem,
});
defineLaw({
  id: 'step/zero-gradient',
  statement: 'Each step keeps its guarantees when c = 0.',
  source: 'Lemma B.2; Lemma B.4',
  probe: zeroGradientProbe,
  judge: judgeSubproblem,
});
