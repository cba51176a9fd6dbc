export interface PaperResult {
  /** Its label in the paper's source. A law tests it by naming the label as its `source`. */
  readonly label: string;
  readonly claim: string;
  /** The part of the claim that no law can run, and why. Required if no law names the label. */
  readonly beyond?: string;
}

const UNSPECIFIED = 'is unspecified, and some bound fits any finite run';

/** What the paper proves about the method, in the order of its argument. */
export const PAPER_RESULTS: readonly PaperResult[] = [
  { label: 'prop:secodrretrHess', claim: "With a second-order retraction, the pullback's Hessian at 0 is Hess f." },
  { label: 'lemm:Cauchydecreasing', claim: 'The Cauchy point has pred ≥ ½‖c‖·min(Δ, ‖c‖/‖H‖).' },
  { label: 'lemm:Eigendecreasing', claim: 'The eigenstep has pred ≥ ½Δ²|λmin|.' },
  { label: 'prop:trsgloboptimiffcond', claim: "Four conditions characterise the subproblem's global minimisers." },
  { label: 'eq:RiemNewtoneq', claim: 'If H[d] = −c, then (d, dy) solves the full Newton system.' },
  { label: 'lemm:ineqfunfeasi', claim: 'Short steps keep g ≥ g(x)/2.' },
  { label: 'lemm:firstdirderivmeritfun', claim: "The slope of the merit's pullback at 0 is ⟨c, d⟩." },
  {
    label: 'lemm:twicedirderivmeritfun',
    claim: "A formula for the second derivative of the merit's pullback.",
    beyond: 'Away from the zero step it needs derivatives of the retraction, which no port supplies.',
  },
  { label: 'lemm:diffpredaredfixedpt', claim: 'At a fixed point, |pred − ared| = O(‖d‖²).' },
  {
    label: 'lemm:diffpredared',
    claim: 'That bound is uniform along a run, and its coefficient tends to 0 as y tends to μ/g.',
    beyond: `The uniform constant ${UNSPECIFIED}.`,
  },
  {
    label: 'prop:existsuccidx',
    claim: 'Rejected steps do not go on for ever.',
    beyond: 'No number of rejections is too many, so the law checks the cause: each one shrinks Δ.',
  },
  {
    label: 'lemm:meritfunanal',
    claim: 'For a fixed μ the merit does not rise, and converges.',
    beyond: 'Its convergence is a limit.',
  },
  {
    label: 'lemm:ineqfunbound',
    claim: 'For a fixed μ, g stays above some positive bound.',
    beyond: `The bound ${UNSPECIFIED} that has g > 0.`,
  },
  {
    label: 'lemm:trsquadbounded',
    claim: 'For a fixed μ, ‖H‖ stays below some bound.',
    beyond: `The bound ${UNSPECIFIED}.`,
  },
  {
    label: 'lemm:dualvarsuffcond',
    claim: 'Clipping keeps y positive and bounded, and y tends to μ/g if the steps vanish.',
    beyond: "The laws check each step's own bounds. The bound for a whole run is unspecified, and the rest is a limit.",
  },
  {
    label: 'theo:innerglobconv',
    claim: 'Each inner loop ends.',
    beyond: 'It gives no count, so a budget is imposed only on problems with a wide margin.',
  },
  {
    label: 'theo:limglobconvotr',
    claim: "The outer iterates' KKT residual tends to 0, so their limits are AKKT points.",
    beyond: 'The limit itself: the law checks the bound in μ from which it follows.',
  },
  { label: 'prop:eqivKKTAKKT', claim: 'Under LICQ an AKKT point is a KKT point.' },
  { label: 'theo:globconvotriterptaccum', claim: 'With secondOrder and LICQ, a limit is a wSOSP.' },
  { label: 'coro:convSOSPptaccum', claim: 'With strict complementarity too, it is an SOSP.' },
];
