import { ASSUMPTIONS } from '../../oracles/assumptions/index.ts';
import type { LawId } from '../../properties/law.ts';

export interface PaperResult {
  /** How it is cited. A law tests it by citing it in its `source`. */
  readonly citation: string;
  readonly claim: string;
  /** Laws that test it without naming it. */
  readonly through?: readonly LawId[];
  /** The part of the claim that no law can run, and why. Required if no law tests it. */
  readonly beyond?: string;
}

const UNSPECIFIED = 'is unspecified, and some bound fits any finite run';
const FAST_STEPS = 'The Cauchy and eigen steps converge too slowly for any budget to be fair, so they are not run.';
const ABOUT_FUNCTIONS = 'It is about f and g, and asks nothing of a solver.';

/** What the paper proves about the method, in the order of its argument. */
export const PAPER_RESULTS: readonly PaperResult[] = [
  { citation: 'Proposition 2.1', claim: "With a second-order retraction, the pullback's Hessian at 0 is Hess f." },
  { citation: 'the outer algorithm, Section 3.2', claim: 'The outer iteration.' },
  { citation: 'the inner algorithm, Section 3.3', claim: 'The inner iteration.' },
  { citation: 'Lemma B.2', claim: 'The Cauchy point has pred ≥ ½‖c‖·min(Δ, ‖c‖/‖H‖).' },
  { citation: 'Lemma B.4', claim: 'The eigenstep has pred ≥ ½Δ²|λmin|.' },
  { citation: 'Proposition B.5', claim: "Four conditions characterise the subproblem's global minimisers." },
  { citation: 'the Newton system, Section 3.3', claim: 'If H[d] = −c, then (d, dy) solves the full Newton system.' },
  { citation: 'Lemma 4.1', claim: 'Short steps keep g ≥ g(x)/2.' },
  { citation: 'Lemma 4.2', claim: "The slope of the merit's pullback at 0 is ⟨c, d⟩." },
  {
    citation: 'Lemma 4.3',
    claim: "A formula for the second derivative of the merit's pullback.",
    beyond: 'Away from the zero step it needs derivatives of the retraction, which no port supplies.',
  },
  { citation: 'Lemma 4.4', claim: 'At a fixed point, |pred − ared| = O(‖d‖²).' },
  {
    citation: 'Lemma 4.9',
    claim: 'That bound is uniform along a run, and its coefficient tends to 0 as y tends to μ/g.',
    beyond: `The uniform constant ${UNSPECIFIED}.`,
  },
  {
    citation: 'Proposition 4.5',
    claim: 'Rejected steps do not go on for ever.',
    beyond: 'No number of rejections is too many, so the law checks the cause: each one shrinks Δ.',
  },
  {
    citation: 'Lemma 4.6',
    claim: 'For a fixed μ the merit does not rise, and converges.',
    beyond: 'Its convergence is a limit.',
  },
  {
    citation: 'Lemma 4.7',
    claim: 'For a fixed μ, g stays above some positive bound, at the iterates and a short step from them.',
    beyond: `The bound ${UNSPECIFIED} that has g > 0.`,
  },
  {
    citation: 'Lemma 4.8',
    claim: 'For a fixed μ, ‖H‖ stays below some bound.',
    beyond: `The bound ${UNSPECIFIED}.`,
  },
  {
    citation: 'Theorem E.1',
    claim: 'Clipping keeps y positive and bounded, and y tends to μ/g if the steps vanish.',
    beyond: "The laws check each step's own bounds. The bound for a whole run is unspecified, and the rest is a limit.",
  },
  {
    citation: 'Theorem 4.10',
    claim: 'For a fixed μ, liminf ‖c‖ = 0.',
    beyond: `The limit itself: the law asks for one small threshold, within a budget. ${FAST_STEPS}`,
  },
  {
    citation: 'Theorem 4.11',
    claim: 'For a fixed μ, ‖c‖ tends to 0.',
    beyond: 'An inner loop ends once c is small, so no run can tell the limit from the limit inferior.',
  },
  {
    citation: 'Corollary 4.12',
    claim: 'If y tends to μ/g, then grad L tends to 0 too.',
    beyond: 'The limit itself, as for c.',
  },
  {
    citation: 'Theorem 4.13',
    claim: 'For a fixed μ, with steps as good as the eigenstep, limsup λmin(H) ≥ 0.',
    beyond: 'The limit itself, as for c.',
  },
  {
    citation: 'Theorem 4.14',
    claim: 'Each inner loop ends.',
    beyond: 'It gives no count, so a budget is imposed only on problems with a wide margin.',
  },
  {
    citation: 'Theorem 4.16',
    claim:
      "The outer iterates' KKT residual tends to 0. With secondOrder, liminf ⟨Hess L[v], v⟩ ≥ 0 for bounded v that keep the asymptotically active constraints fixed.",
    beyond: 'The limits themselves: the laws check the bounds in μ from which they follow.',
  },
  { citation: 'Proposition 2.5', claim: 'Under LICQ an approximate KKT point is a KKT point.' },
  {
    citation: 'Theorem 4.17',
    claim: 'A limit is an approximate KKT point and, with secondOrder and LICQ, weakly second-order stationary.',
    through: ['convergence/akkt'],
  },
  {
    citation: 'Remark 2.8',
    claim: 'Under strict complementarity a weakly second-order stationary point is second-order stationary.',
    through: ['convergence/second-order'],
  },
  { citation: 'Corollary 4.18', claim: 'So under strict complementarity a limit is second-order stationary.' },
  {
    citation: 'Lemma C.1',
    claim:
      'On a compact set the pullback of a C² function has a radially Lipschitz gradient, and that of a C³ function such a Hessian.',
    beyond: `Its constant ${UNSPECIFIED}. What follows from it at one point is checked under Lemma 4.9.`,
  },
  {
    citation: 'Lemma C.4',
    claim:
      'Short steps change g uniformly little, if the iterates are bounded, or if g is Lipschitz and the retraction is exp.',
    beyond: 'Any finite set of points has that uniformity. Continuity at one point is checked under Lemma 4.1.',
  },
  {
    citation: 'Lemma C.5',
    claim: 'On a bounded set, a short step v moves the point by at most C·‖v‖.',
    through: ['geometry/retraction-short-steps'],
    beyond: 'C is unspecified, so the law checks R(v) = x + v + O(‖v‖²), which implies it.',
  },
  {
    citation: 'Lemma E.2',
    claim: 'For short u and v, the distance from R(u) to R(v) lies between two multiples of ‖u − v‖.',
    through: ['geometry/retraction-first-order', 'geometry/retraction-short-steps'],
    beyond: 'The multiples are unspecified. The laws check the case u = 0, which is the one that the paper uses.',
  },
  {
    citation: 'Lemma C.6',
    claim: "A C³ function's Hessian is locally Lipschitz, under parallel transport.",
    beyond: ABOUT_FUNCTIONS,
  },
  {
    citation: 'Lemma D.1',
    claim: 'Under LICQ the active gradients stay independent nearby.',
    beyond: ABOUT_FUNCTIONS,
  },
];

export const PAPER_DEFINITIONS: readonly PaperResult[] = [
  { citation: 'the pullback, Section 2.1', claim: 'The pullback f∘R.' },
  {
    citation: 'radially L-C¹ functions, Section 2.1',
    claim: 'A radially Lipschitz gradient.',
    beyond: 'It only serves to state the assumption of radially Lipschitz gradients, Section 4.2.',
  },
  {
    citation: 'radially L-C² functions, Section 2.1',
    claim: 'A radially Lipschitz Hessian.',
    beyond: 'It only serves to state the assumption of radially Lipschitz Hessians, Section 4.2.',
  },
  {
    citation: 'the active set, Section 2.2',
    claim: 'The active constraints.',
    through: ['convergence/weak-second-order'],
  },
  {
    citation: 'the approximate KKT conditions, Section 2.2',
    claim: 'The approximate KKT conditions.',
    through: ['convergence/akkt'],
  },
  { citation: 'the critical cone, Section 2.2', claim: 'The critical cone.', through: ['convergence/second-order'] },
  {
    citation: 'the weak critical cone, Section 2.2',
    claim: 'The weak critical cone.',
    through: ['convergence/weak-second-order'],
  },
  {
    citation: 'the Jacobian of the Newton system, Section 3.3',
    claim: 'The Jacobian of the perturbed KKT conditions.',
    through: ['barrier/newton-system'],
  },
  {
    citation: 'the actual reduction, Section 3.3',
    claim: 'ared.',
    through: ['iteration/radius-update', 'iteration/acceptance'],
  },
  {
    citation: 'the predicted reduction, Section 3.3',
    claim: 'pred.',
    through: ['iteration/radius-update', 'iteration/acceptance'],
  },
  { citation: 'the clipping interval, Appendix E', claim: 'The clipping interval.', through: ['barrier/clipping'] },
  { citation: 'the clipping update, Appendix E', claim: 'The clipped multipliers.' },
];

/** The assumptions that a solver must see to. The rest are the problem's to meet. */
const KEPT_BY: Partial<Record<string, readonly LawId[]>> = {
  'cauchy-decrease': ['step/cauchy-decrease'],
  'eigen-decrease': ['step/eigen-decrease'],
  'second-order-retraction': [],
  'retraction-distance': [],
  'bounded-duals': ['barrier/clipping', 'iteration/dual-clipping'],
  'converging-duals': ['barrier/dual-step', 'iteration/dual-clipping'],
  'inner-termination': ['iteration/stopping-test'],
};

export const PAPER_ASSUMPTIONS: readonly PaperResult[] = Object.entries(ASSUMPTIONS)
  .filter(([, { source }]) => source.startsWith('the assumption'))
  .map(([name, { source, statement }]) => ({
    citation: source,
    claim: `\`${name}\`: ${statement}`,
    through: KEPT_BY[name],
    beyond: KEPT_BY[name] ? undefined : 'It depends on the problem, so a correct solver may break it.',
  }));
