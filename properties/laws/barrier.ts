import {
  judgeDualStep,
  judgeLinearTerm,
  judgeMerit,
  judgeNewtonSystem,
  judgeQuadraticTerm,
} from '../../oracles/barrier.ts';
import { judgeClipping } from '../../oracles/clipping.ts';
import { judgeGap, judgeGapCoefficient, judgeMeritDerivatives, judgeStaysFeasible } from '../../oracles/gap.ts';
import { skipped } from '../../oracles/verdict.ts';
import { law, type Law } from '../law.ts';
import { barrierProbe, centralGapProbe, gapProbe, meritCurveProbe, safeStepProbe } from '../probes/barrier.ts';
import { clipProbe } from '../probes/clipping.ts';

const absent = (field: string) => skipped(`barrier does not return ${field}`);

const MODEL = ['barrier/merit-value', 'barrier/linear-term', 'barrier/quadratic-term'];
const FIRST_ORDER_RETRACTION = ['geometry/retraction-at-zero', 'geometry/retraction-first-order'];

export const BARRIER_LAWS: Law[] = [
  law({
    id: 'barrier/merit-value',
    statement: 'The merit is P = f − μ Σ log g_i.',
    source: 'subsec:inneriter',
    probe: barrierProbe,
    judge: (study) => (study.answer.merit === undefined ? absent('merit') : judgeMerit(study, study.answer.merit)),
  }),
  law({
    id: 'barrier/linear-term',
    statement: "The model's linear term is c = grad f − μ Σ grad g_i / g_i.",
    source: 'subsec:inneriter',
    probe: barrierProbe,
    follows: ['geometry/gradient'],
    judge: (study) => (study.answer.c ? judgeLinearTerm(study, study.answer.c) : absent('c')),
  }),
  law({
    id: 'barrier/quadratic-term',
    statement: "The model's quadratic term is H[d] = Hess L[d] + Σ (y_i/g_i) ⟨grad g_i, d⟩ grad g_i.",
    source: 'subsec:inneriter',
    probe: barrierProbe,
    follows: ['geometry/gradient', 'geometry/hessian', 'geometry/metric'],
    judge: (study) => (study.answer.Hd ? judgeQuadraticTerm(study, study.answer.Hd) : absent('Hd')),
  }),
  law({
    id: 'barrier/dual-step',
    statement: 'The dual step is dy_i = −y_i + μ/g_i − (y_i/g_i) ⟨grad g_i, d⟩.',
    source: 'eq:dualNewtoneq',
    probe: barrierProbe,
    follows: ['geometry/gradient', 'geometry/metric'],
    judge: (study) => (study.answer.dy ? judgeDualStep(study, study.answer.dy) : absent('dy')),
  }),
  law({
    id: 'barrier/newton-system',
    statement: 'The residual of (d, dy) in the full Newton system is H[d] + c, so it vanishes when H[d] = −c.',
    source: 'eq:RiemNewtoneq',
    probe: barrierProbe,
    follows: ['barrier/linear-term', 'barrier/quadratic-term', 'barrier/dual-step'],
    judge(study) {
      const { c, Hd, dy } = study.answer;
      return c && Hd && dy ? judgeNewtonSystem(study, { c, Hd, dy }) : absent('all of c, Hd and dy');
    },
  }),
  law({
    id: 'barrier/merit-derivatives',
    statement:
      "Along a geodesic the merit's first derivative is ⟨c,d⟩, and its second is ⟨H[d],d⟩ with H taken at y = μ/g.",
    source: 'lemm:firstdirderivmeritfun, lemm:twicedirderivmeritfun',
    probe: meritCurveProbe,
    follows: MODEL.slice(0, 2),
    judge: (study) => judgeMeritDerivatives(study, study.answer),
  }),
  law({
    id: 'barrier/short-steps-stay-feasible',
    statement: 'A short enough step keeps every g above half its value.',
    source: 'lemm:ineqfunfeasi',
    probe: safeStepProbe,
    follows: FIRST_ORDER_RETRACTION,
    judge: ({ site, answer }) => judgeStaysFeasible(site, answer),
  }),
  law({
    id: 'barrier/gap-rate',
    statement: '|pred − ared| = O(‖d‖²), with any retraction and any multipliers.',
    source: 'lemm:diffpredaredfixedpt',
    probe: gapProbe,
    follows: [...MODEL, ...FIRST_ORDER_RETRACTION],
    judge: (study) => judgeGap(study, study.answer, 2),
  }),
  law({
    id: 'barrier/gap-coefficient',
    statement:
      "With a second-order retraction the gap's term in ‖d‖² is proportional to μ/g − y, as the paper derives it.",
    source: 'lemm:diffpredared',
    probe: gapProbe,
    follows: [...MODEL, 'geometry/retraction-'],
    judge: (study) =>
      study.secondOrder ? judgeGapCoefficient(study, study.answer) : skipped('the retraction is declared first order'),
  }),
  law({
    id: 'barrier/gap-rate-central',
    statement: 'With y = μ/g and a second-order retraction, |pred − ared| = O(‖d‖³).',
    source: 'lemm:diffpredared',
    probe: centralGapProbe,
    alsoNeeds: ['a retraction not declared first order'],
    follows: [...MODEL, 'geometry/retraction-'],
    judge: (study) => judgeGap(study, study.answer, 3),
  }),
  law({
    id: 'barrier/clipping',
    statement: 'y + dy is clipped to between clipLower·min(1, y, μ/g) and max(clipUpper, y, clipUpper/μ, clipUpper/g).',
    source: 'def:clippingupdate, lemm:dualvarsuffcond',
    probe: clipProbe,
    judge: ({ clippings, answer, relative }) => judgeClipping(clippings, answer, relative),
  }),
];
