// A function's gradient is held to its values, and its Hessian to the covariant derivative of that gradient.
import { halvings } from '../../oracles/measure/rate.ts';
import { sizeOr, undecided } from '../../oracles/measure/verdict.ts';
import { compare, summed, type Check } from '../../oracles/own/differences.ts';
import { norm, scale, type Numbers } from '../../src/linalg/vector.ts';
import { PRELIMINARIES } from '../geometry/point-law.ts';
import type { BasePoint } from '../own/base-point.ts';
import { irregular } from '../own/cases.ts';
import { breaks, DEFINING, isLinear } from '../own/foundations.ts';
import type { PlacedCase } from '../own/measurer.ts';
import { defineMeasurement } from '../own/probe.ts';
import { inTurn } from '../subject/checked.ts';
import type { Context } from '../subject/context.ts';

/** Halvings: seven decades, by which a remainder of second order has fallen to rounding. */
const PLOTTED_STEPS = 24;

const valueAt = ({ space }: BasePoint, x: Numbers): Promise<number> => space.ask('value', { x });
const gradientAt = ({ space }: BasePoint, x: Numbers): Promise<Numbers> => space.ask('functionGradient', { x });
const hessianAt = ({ space, x }: BasePoint, v: Numbers): Promise<Numbers> => space.ask('functionHessian', { x, v });

/** Two tangent vectors, and the sizes to which the errors of a function's derivatives are relative. */
async function scalesAt({ base, a, b, show }: PlacedCase) {
  const { reach, tolerance } = base.space;
  const [v, w] = [await base.tangent(a), await base.tangent(b)];
  const generic = await base.tangent(irregular(a.length, 2));
  const value = await valueAt(base, base.x);
  const t = base.step / reach;
  const changes = await inTurn([v, generic], async (u) => {
    const [back, forth] = await inTurn([-t, t], async (s) => valueAt(base, await base.retract(scale(s, u))));
    return Math.abs(forth - back) / (2 * t) + Math.abs(forth - 2 * value + back) / t ** 2;
  });
  show({ 'f(x)': value });
  /** What f changes by over the reach, by its slope and its curvature. */
  const change = Math.max(...changes);
  // A large constant in f may come from terms that cancel in its derivatives.
  const terms = base.conditioning * (change + (Math.abs(value) * tolerance.rounding) / tolerance.relative);
  /** The same two, for a gradient's coordinates. */
  const ambient = { noise: terms / (reach * base.metricScale), gross: change / (reach * base.metricScale) };
  return { v, w, generic, value, change, terms, ambient };
}

type Scales = Awaited<ReturnType<typeof scalesAt>>;

/** The check with its slope plot, if it fails: the remainder of a Taylor polynomial, which should fall at `order`. */
async function plotted(base: BasePoint, check: Check, v: Numbers, scales: Scales, ...terms: number[]): Promise<Check> {
  if (!breaks(base, [check])) return check;
  const noise = base.space.tolerance.rounding * (Math.abs(scales.value) + scales.terms);
  const samples = await inTurn(halvings((3 * base.step) / (await base.length(v)), PLOTTED_STEPS), async (t) => {
    const taylor = terms.reduce((total, coefficient, k) => total + coefficient * t ** (k + 1), scales.value);
    return { t, size: Math.abs((await valueAt(base, await base.retract(scale(t, v)))) - taylor), noise };
  });
  return (tolerance) => ({ ...check(tolerance), rate: { order: terms.length + 1, samples } });
}

async function isSlope(base: BasePoint, v: Numbers, name: string, scales: Scales): Promise<Check> {
  const gradient = await base.project(await gradientAt(base, base.x));
  const { first } = await base.along(v, async (y) => [await valueAt(base, y)], scales.change);
  const [slope, given] = [first.value[0], await base.pairing(gradient, v)];
  const steepest = (await base.length(gradient)) * (await base.length(v));
  const gross = sizeOr(Math.max(Math.abs(slope), steepest), scales.change);
  const what = `⟨grad f, ${name}⟩, which is the slope of f(R_x(t${name}))`;
  const check = compare(what, slope, given.value, summed([1, first], [1, given]), gross);
  return plotted(base, check, v, scales, given.value);
}

async function slopes(placed: PlacedCase): Promise<Check[]> {
  const { base, show } = placed;
  const scales = await scalesAt(placed);
  const { v, generic: w } = scales;
  show({ 'grad f': await gradientAt(base, base.x), v });
  const first = await isSlope(base, v, 'v', scales);
  if (breaks(base, [first])) return [first];
  show({ w });
  return [first, await isSlope(base, w, 'w', scales)];
}

const variants = ({ ownFunctions }: Context): string[] => ownFunctions.map(({ name }) => name);

const OF_FUNCTION = { variants, source: PRELIMINARIES, alsoNeeds: ['ownFunctions'] };
const OF_GRADIENT = { ...OF_FUNCTION, needs: ['functionGradient', 'value'], cases: 16 } as const;
const OF_HESSIAN = { ...OF_FUNCTION, needs: ['functionHessian', 'value'], cases: 12 } as const;

defineMeasurement('derivative/gradient-tangent', {
  ...OF_GRADIENT,
  statement: "A function's gradient is a tangent vector.",
  async measure(placed) {
    const { base } = placed;
    const [{ ambient }, gradient] = [await scalesAt(placed), await gradientAt(base, base.x)];
    return [await base.tangency('grad f', gradient, ambient.gross, ambient)];
  },
});

defineMeasurement('derivative/gradient', {
  ...OF_GRADIENT,
  statement: "The inner product of a function's gradient with a tangent v is its slope along v.",
  follows: ['derivative/gradient-tangent'],
  cases: 32,
  coversValue: true,
  measure: slopes,
});

defineMeasurement('derivative/hessian-tangent', {
  ...OF_HESSIAN,
  statement: "A function's Hessian maps tangent vectors to tangent vectors.",
  follows: ['derivative/gradient-tangent'],
  async measure(placed) {
    const { v, ambient } = await scalesAt(placed);
    const image = await hessianAt(placed.base, v);
    placed.show({ v });
    return [await placed.base.tangency('Hess f[v]', image, ambient.gross, ambient)];
  },
});

defineMeasurement('derivative/hessian-linear', {
  ...OF_HESSIAN,
  statement: "A function's Hessian is linear.",
  async measure(placed) {
    const { base, factor, show } = placed;
    const { v, w, ambient } = await scalesAt(placed);
    show({ v, w });
    const size = norm(await hessianAt(base, v)) + 2 * norm(await hessianAt(base, w));
    const sizes = { noise: base.conditioning * size + 3 * ambient.noise, gross: size + ambient.gross };
    return [await isLinear(['Hess f[…]', 'v − 2w'], (u) => hessianAt(base, u), { u: v, v: w, factor }, sizes)];
  },
});

/** ⟨Hess f[v], w⟩, with its size and its noise. */
async function form(base: BasePoint, v: Numbers, w: Numbers, { terms, change }: Scales) {
  const image = await base.project(await hessianAt(base, v));
  const { value, noise } = await base.pairing(image, w);
  return { value, noise: terms + noise, gross: change + (await base.length(image)) * (await base.length(w)) };
}

defineMeasurement('derivative/hessian-symmetric', {
  ...OF_HESSIAN,
  statement: "A function's Hessian is symmetric in the metric.",
  follows: ['derivative/hessian-linear'],
  async measure(placed) {
    const { base, turns, show } = placed;
    const scales = await scalesAt(placed);
    const [v, w] = [scales.v, turns ? scales.generic : scales.w];
    const [one, other] = [await form(base, v, w, scales), await form(base, w, v, scales)];
    show({ v, w });
    const uncertain = summed([1, one], [1, other]);
    return [compare('⟨Hess f[w], v⟩, which is ⟨Hess f[v], w⟩', one.value, other.value, uncertain, one.gross)];
  },
});

defineMeasurement('derivative/hessian', {
  ...OF_FUNCTION,
  statement: "A function's Hessian is the covariant derivative of its gradient, whatever the order of the retraction.",
  follows: ['derivative/hessian-'],
  needs: ['functionHessian', 'functionGradient', 'value'],
  cases: 20,
  after: [...DEFINING, 'derivative/gradient'],
  async measure(placed) {
    const { base, show } = placed;
    const { space, x } = base;
    const scales = await scalesAt(placed);
    const { v, generic } = scales;
    show({ v, 'Hess f[v]': await hessianAt(base, v) });
    const grad = await base.project(await gradientAt(base, x));
    const negligible = (space.tolerance.rounding * scales.change) / space.reach;
    const turn = (w: Numbers) => base.connectionAgainst(v, w, grad, negligible);

    /** For W(y) = P_y w, ⟨Hess f[v], w⟩ = v⟨grad f, W⟩ − ⟨grad f, ∇_v W⟩, along any retraction. */
    async function along(w: Numbers, name: string): Promise<Check> {
      const slope = async (y: Numbers) => [
        await space.inner(y, await space.project(y, await gradientAt(base, y)), await space.project(y, w)),
      ];
      const { first } = await base.along(v, slope, scales.change, scales.terms);
      const [bent, given] = [await turn(w), await form(base, v, w, scales)];
      const uncertain = summed([1, first], [1, bent], [1, given]);
      return compare(`⟨Hess f[v], ${name}⟩`, first.value[0] - bent.value, given.value, uncertain, given.gross);
    }

    let checks = [await along(v, 'v')];
    if (breaks(base, checks)) {
      // A retraction of first order adds the slope along its own acceleration.
      const acceleration = await base.project((await base.curve(v)).second.value);
      const drift = (await base.inner(acceleration, grad)) + (await turn(v)).value;
      const curvature = (await form(base, v, v, scales)).value + drift;
      checks = [await plotted(base, checks[0], v, scales, await base.inner(grad, v), curvature / 2)];
    } else {
      show({ w: generic });
      checks.push(await along(generic, 'w'));
    }
    if (!breaks(base, checks)) return checks;
    // A wrong gradient may be right at one point, such as a critical one.
    for (const at of [base, await base.walk(v, placed.room / 2)])
      if (breaks(at, await slopes({ ...placed, base: at, show: () => {} })))
        return [() => undecided('the gradient is itself wrong')];
    return checks;
  },
});
