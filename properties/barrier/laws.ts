import { judgeClipping } from '../../oracles/barrier/clipping.ts';
import { judgeGap, judgeGapCoefficient, judgeMeritDerivatives, judgeStaysFeasible } from '../../oracles/barrier/gap.ts';
import {
  judgeDualStep,
  judgeLinearTerm,
  judgeMerit,
  judgeNewtonSystem,
  judgeQuadraticTerm,
} from '../../oracles/barrier/model.ts';
import { skipped } from '../../oracles/measure/verdict.ts';
import { defineLaw } from '../law.ts';
import { clipProbe } from './clip-probe.ts';
import { barrierProbe, centralGapProbe, gapProbe, meritCurveProbe, safeStepProbe } from './probes.ts';

const absent = (field: string) => skipped(`barrier does not return ${field}`);

const MODEL = ['barrier/merit-value', 'barrier/linear-term', 'barrier/quadratic-term'];
const FIRST_ORDER_RETRACTION = ['geometry/retraction-at-zero', 'geometry/retraction-first-order'];

defineLaw({
  id: 'barrier/merit-value',
  statement: 'The merit function is the log barrier P = f − μ Σ log g_i.',
  source: 'Section 3.3',
  probe: barrierProbe,
  judge: (analysis) =>
    analysis.answer.merit === undefined ? absent('merit') : judgeMerit(analysis, analysis.answer.merit),
});
defineLaw({
  id: 'barrier/linear-term',
  statement: "The model's linear term is c = grad f − μ Σ grad g_i / g_i.",
  source: 'Section 3.3',
  probe: barrierProbe,
  follows: ['geometry/gradient'],
  judge: (analysis) => (analysis.answer.c ? judgeLinearTerm(analysis, analysis.answer.c) : absent('c')),
});
defineLaw({
  id: 'barrier/quadratic-term',
  statement: "The model's quadratic term is H[d] = Hess L[d] + Σ (y_i/g_i) ⟨grad g_i, d⟩ grad g_i.",
  source: 'Section 3.3',
  probe: barrierProbe,
  follows: ['geometry/gradient', 'geometry/hessian', 'geometry/metric'],
  judge: (analysis) => (analysis.answer.Hd ? judgeQuadraticTerm(analysis, analysis.answer.Hd) : absent('Hd')),
});
defineLaw({
  id: 'barrier/dual-step',
  statement: 'The dual step is dy_i = −y_i + μ/g_i − (y_i/g_i) ⟨grad g_i, d⟩.',
  source: 'the dual step, Section 3.3',
  probe: barrierProbe,
  follows: ['geometry/gradient', 'geometry/metric'],
  judge: (analysis) => (analysis.answer.dy ? judgeDualStep(analysis, analysis.answer.dy) : absent('dy')),
});
defineLaw({
  id: 'barrier/newton-system',
  statement: 'The residual of (d, dy) in the full Newton system is H[d] + c, so it vanishes when H[d] = −c.',
  source: 'the Newton system, Section 3.3',
  probe: barrierProbe,
  follows: ['barrier/linear-term', 'barrier/quadratic-term', 'barrier/dual-step'],
  judge(analysis) {
    const { c, Hd, dy } = analysis.answer;
    return c && Hd && dy ? judgeNewtonSystem(analysis, { c, Hd, dy }) : absent('all of c, Hd and dy');
  },
});
defineLaw({
  id: 'barrier/merit-derivatives',
  statement:
    "Along a geodesic the merit's first derivative is ⟨c,d⟩, and its second is ⟨H[d],d⟩ with H taken at y = μ/g.",
  source: 'Lemma 4.2; Lemma 4.3',
  probe: meritCurveProbe,
  follows: MODEL.slice(0, 2),
  judge: (analysis) => judgeMeritDerivatives(analysis, analysis.answer),
});
defineLaw({
  id: 'barrier/short-steps-stay-feasible',
  statement: 'A short enough step keeps every g above half its value.',
  source: 'Lemma 4.1',
  probe: safeStepProbe,
  follows: FIRST_ORDER_RETRACTION,
  judge: ({ local, answer }) => judgeStaysFeasible(local, answer),
});
defineLaw({
  id: 'barrier/gap-rate',
  statement: 'The predicted and actual reductions differ by O(‖d‖²), with any retraction and any multipliers.',
  source: 'Lemma 4.4',
  probe: gapProbe,
  follows: [...MODEL, ...FIRST_ORDER_RETRACTION],
  judge: (analysis) => judgeGap(analysis, analysis.answer, 2),
});
defineLaw({
  id: 'barrier/gap-coefficient',
  statement:
    'With a second-order retraction the term in ‖d‖² of the predicted less the actual reduction is proportional to μ/g − y, as the paper derives it.',
  source: 'Lemma 4.9',
  probe: gapProbe,
  follows: [...MODEL, 'geometry/retraction-'],
  judge: (analysis) =>
    analysis.secondOrder
      ? judgeGapCoefficient(analysis, analysis.answer)
      : skipped('the retraction is declared first order'),
});
defineLaw({
  id: 'barrier/gap-rate-central',
  statement: 'With y = μ/g and a second-order retraction, the predicted and actual reductions differ by O(‖d‖³).',
  source: 'Lemma 4.9',
  probe: centralGapProbe,
  follows: [...MODEL, 'geometry/retraction-'],
  judge: (analysis) => judgeGap(analysis, analysis.answer, 3),
});
defineLaw({
  id: 'barrier/clipping',
  statement: 'y + dy is clipped to between clipLower·min(1, y, μ/g) and max(clipUpper, y, clipUpper/μ, clipUpper/g).',
  source: 'the clipping update, Appendix E; Theorem E.1',
  probe: clipProbe,
  judge: ({ clippings, answer, relative }) => judgeClipping(clippings, answer, relative),
});
