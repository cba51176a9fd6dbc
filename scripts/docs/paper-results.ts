import { ASSUMPTIONS } from '../../oracles/assumptions/index.ts';
import type { LawId } from '../../properties/law.ts';

export interface PaperResult {
  /** Its label in the paper's source. A law tests it by naming the label as its `source`. */
  readonly label: string;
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
  { label: 'prop:secodrretrHess', claim: "With a second-order retraction, the pullback's Hessian at 0 is Hess f." },
  { label: 'algo:RIPTRMOuter', claim: 'The outer iteration.' },
  { label: 'algo:RIPTRMInner', claim: 'The inner iteration.' },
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
    claim: 'For a fixed μ, g stays above some positive bound, at the iterates and a short step from them.',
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
    label: 'theo:liminftrslininriter',
    claim: 'For a fixed μ, liminf ‖c‖ = 0.',
    beyond: `The limit itself: the law asks for one small threshold, within a budget. ${FAST_STEPS}`,
  },
  {
    label: 'theo:limtrslininriter',
    claim: 'For a fixed μ, ‖c‖ tends to 0.',
    beyond: 'An inner loop ends once c is small, so no run can tell the limit from the limit inferior.',
  },
  {
    label: 'coro:limgradLaginriter',
    claim: 'If y tends to μ/g, then grad L tends to 0 too.',
    beyond: 'The limit itself, as for c.',
  },
  {
    label: 'theo:limsupsosp',
    claim: 'For a fixed μ, with steps as good as the eigenstep, limsup λmin(H) ≥ 0.',
    beyond: 'The limit itself, as for c.',
  },
  {
    label: 'theo:innerglobconv',
    claim: 'Each inner loop ends.',
    beyond: 'It gives no count, so a budget is imposed only on problems with a wide margin.',
  },
  {
    label: 'theo:limglobconvotr',
    claim:
      "The outer iterates' KKT residual tends to 0. With secondOrder, liminf ⟨Hess L[v], v⟩ ≥ 0 for bounded v that keep the asymptotically active constraints fixed.",
    beyond: 'The limits themselves: the laws check the bounds in μ from which they follow.',
  },
  { label: 'prop:eqivKKTAKKT', claim: 'Under LICQ an AKKT point is a KKT point.' },
  {
    label: 'theo:globconvotriterptaccum',
    claim: 'A limit is an AKKT point and, with secondOrder and LICQ, a wSOSP.',
    through: ['convergence/akkt'],
  },
  {
    label: 'prop:wSOSPequivSOSPudrSC',
    claim: 'Under strict complementarity a wSOSP is an SOSP.',
    through: ['convergence/second-order'],
  },
  { label: 'coro:convSOSPptaccum', claim: 'So under strict complementarity a limit is an SOSP.' },
  {
    label: 'lemm:suffcondradialLConetwo',
    claim:
      'On a compact set the pullback of a C² function has a radially Lipschitz gradient, and that of a C³ function such a Hessian.',
    beyond: `Its constant ${UNSPECIFIED}. What follows from it at one point is checked under \`lemm:diffpredared\`.`,
  },
  {
    label: 'lemm:suffcondpullbackineqfuncont',
    claim:
      'Short steps change g uniformly little, if the iterates are bounded, or if g is Lipschitz and the retraction is exp.',
    beyond:
      'Any finite set of points has that uniformity. Continuity at one point is checked under `lemm:ineqfunfeasi`.',
  },
  {
    label: 'lemm:retrdistboundsuffcond',
    claim: 'On a bounded set, a short step v moves the point by at most C·‖v‖.',
    through: ['geometry/retraction-short-steps'],
    beyond: 'C is unspecified, so the law checks R(v) = x + v + O(‖v‖²), which implies it.',
  },
  {
    label: 'lemm:retrtanvecequiv',
    claim: 'For short u and v, the distance from R(u) to R(v) lies between two multiples of ‖u − v‖.',
    through: ['geometry/retraction-first-order', 'geometry/retraction-short-steps'],
    beyond: 'The multiples are unspecified. The laws check the case u = 0, which is the one that the paper uses.',
  },
  {
    label: 'lemm:diffpartxpHesscont',
    claim: "A C³ function's Hessian is locally Lipschitz, under parallel transport.",
    beyond: ABOUT_FUNCTIONS,
  },
  {
    label: 'lemm:LICQardptaccum',
    claim: 'Under LICQ the active gradients stay independent nearby.',
    beyond: ABOUT_FUNCTIONS,
  },
];

export const PAPER_DEFINITIONS: readonly PaperResult[] = [
  { label: 'def:pullbackfun', claim: 'The pullback f∘R.' },
  {
    label: 'def:radialLCone',
    claim: 'A radially Lipschitz gradient.',
    beyond: 'It only serves to state `assu:radialLCone`.',
  },
  {
    label: 'def:radialLCtwo',
    claim: 'A radially Lipschitz Hessian.',
    beyond: 'It only serves to state `assu:radialLCtwo`.',
  },
  { label: 'def:activeineqset', claim: 'The active constraints.', through: ['convergence/weak-second-order'] },
  { label: 'def:AKKTconditions', claim: 'The approximate KKT conditions.', through: ['convergence/akkt'] },
  { label: 'def:criticalcone', claim: 'The critical cone.', through: ['convergence/second-order'] },
  { label: 'def:weakcriticalcone', claim: 'The weak critical cone.', through: ['convergence/weak-second-order'] },
  {
    label: 'def:JacobbarrKKTvecfld',
    claim: 'The Jacobian of the perturbed KKT conditions.',
    through: ['barrier/newton-system'],
  },
  { label: 'def:aredinriter', claim: 'ared.', through: ['iteration/radius-update', 'iteration/acceptance'] },
  { label: 'def:predinriter', claim: 'pred.', through: ['iteration/radius-update', 'iteration/acceptance'] },
  { label: 'def:clipintvlminmax', claim: 'The clipping interval.', through: ['barrier/clipping'] },
  { label: 'def:clippingupdate', claim: 'The clipped multipliers.' },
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
  .filter(([, { source }]) => source.startsWith('assu:'))
  .map(([name, { source, statement }]) => ({
    label: source,
    claim: `\`${name}\`: ${statement}`,
    through: KEPT_BY[name],
    beyond: KEPT_BY[name] ? undefined : 'It depends on the problem, so a correct solver may break it.',
  }));
