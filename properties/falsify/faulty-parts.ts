// Parts of the method that break an assumption, each with its formula for a reader. They go into the solver's own loops.
import type { Parts } from '../../src/large/riptrm.ts';
import { STEPS } from '../../src/large/steps.ts';
import { column, transpose } from '../../src/linalg/matrix.ts';
import { orthonormalise } from '../../src/linalg/orthonormalise.ts';
import { add, addScaled, concatenate, mapVector, scale, unitVector, type Vector } from '../../src/linalg/vector.ts';
import { createManifold } from '../../src/manifolds/index.ts';
import { inner, type Manifold, type TangentSpace } from '../../src/manifolds/manifold.ts';
import type { FactorKind, ManifoldSpec } from '../../src/manifolds/spec.ts';
import { clipDuals, type DualRule } from '../../src/riptrm/barrier.ts';
import type { SolverOptions } from '../../src/riptrm/options.ts';
import { outerRule, withLowerMu } from '../../src/riptrm/outer-iteration.ts';
import { cauchyStep } from '../../src/riptrm/steps/cauchy.ts';
import type { Model, Step } from '../../src/riptrm/steps/model.ts';
import type { Setup } from './setup.ts';

type Spec<Key extends keyof Setup> = NonNullable<Setup[Key]>;

type Described<Part> = { readonly formula: string; readonly part: Part };

/** The model's minimiser along the direction that makes this cosine with −c. */
function turnedStep(model: Model, radius: number, cosine: number): Vector {
  const { c, inner, dimension } = model;
  const squared = inner(c, c);
  if (squared === 0 || dimension === 1) return cauchyStep(model, radius);
  const sideways = [0, 1]
    .map((k) => model.spectrum().expand(unitVector(dimension, k)))
    .map((v) => addScaled(v, -inner(v, c) / squared, c))
    .reduce((a, b) => (inner(a, a) >= inner(b, b) ? a : b));
  const across = scale(Math.sqrt((1 - cosine ** 2) / inner(sideways, sideways)), sideways);
  const heading = addScaled(across, -cosine / Math.sqrt(squared), c);
  return cauchyStep({ ...model, c: scale(-cosine * Math.sqrt(squared), heading) }, radius);
}

function faultyStep(spec: Spec<'step'>, base: Step): Described<Step> {
  let k = 0;
  const shortened = (how: string, share: (k: number) => number): Described<Step> => ({
    formula: `step k is the usual one ${how}`,
    part: (...args) => scale(share(++k), base(...args)),
  });
  switch (spec.kind) {
    case 'fading':
      return shortened(`times ${spec.rate}^k`, (k) => spec.rate ** k);
    case 'dwindling':
      return shortened(`over (k + 1)^${spec.power}`, (k) => (k + 1) ** -spec.power);
    case 'turning':
      return {
        formula: `step k minimises the model along a line whose angle to −c has cosine ${spec.rate}^k`,
        part: (model, radius) => turnedStep(model, radius, spec.rate ** ++k),
      };
  }
}

function faultyDualRule(spec: Spec<'dualRule'>): Described<DualRule> {
  let k = 0;
  const rule = (formula: string, part: DualRule): Described<DualRule> => ({ formula, part });
  switch (spec.kind) {
    case 'ratchet':
      return rule(`y ← max(y + dy, ${spec.factor}·y), with no clipping`, (y, dy) =>
        mapVector(y, (yi, i) => Math.max(yi + dy[i], spec.factor * yi)),
      );
    case 'overshooting':
      return rule(`y ← |y + ${spec.factor}·dy|, with no clipping`, (y, dy) =>
        addScaled(y, spec.factor, dy).map(Math.abs),
      );
    case 'frozen':
      return rule('y is never updated', (y) => y);
    case 'biased':
      return rule(`y ← ${spec.factor}·μ/g`, (_, __, g, mu) => mapVector(g, (gi) => (spec.factor * mu) / gi));
    case 'fading':
      return rule(`update k is y ← y + ${spec.rate}^k·dy, clipped`, (y, dy, ...rest) =>
        clipDuals(y, scale(spec.rate ** ++k, dy), ...rest),
      );
  }
}

type Retraction = (x: Vector, v: Vector, space: TangentSpace) => Vector;

/** The retractions that exist on some manifolds only. */
export const RETRACTION_DOMAINS: Partial<Record<Spec<'retraction'>['kind'], readonly FactorKind[]>> = {
  qr: ['stiefel', 'rotations'],
  straight: ['spd', 'positive'],
  stretching: ['euclidean'],
};

function faultyRetraction(spec: Spec<'retraction'>, manifold: ManifoldSpec): Described<Retraction> {
  switch (spec.kind) {
    case 'qr':
      return {
        formula: 'R_X(V) is the Q of the QR factorisation of X + V',
        part(x, v) {
          const p = 'n' in manifold ? x.length / manifold.n : 1;
          const columns = Array.from({ length: p }, (_, j) => column(add(x, v), p, j));
          return transpose(concatenate(orthonormalise(columns, { negligible: 0 })), p);
        },
      };
    case 'straight':
      return { formula: 'R_x(v) = x + v', part: add };
    case 'hurried':
      return {
        formula: `R_x(v) is the usual retraction of (1 + ${spec.factor}·⟨e, v⟩)·v, where e is the tangent part of (1, 2, 3, …)`,
        part: (x, v, space) =>
          space.retract(scale(1 + spec.factor * inner(space, space.project(mapVector(x, (_, k) => k + 1)), v), v)),
      };
    case 'stretching': {
      const { growth, rate, power } = spec;
      const weight = (t: number): number => (growth === 'exp' ? Math.exp(rate * t) : t ** rate);
      return {
        formula: `R_x(v) = x + v, with ${growth === 'exp' ? `exp(${rate}·x0)` : `x0^${rate}`}·v1^${power} added to x1`,
        part: (x, v) => mapVector(x, (xk, k) => xk + v[k] + (k === 1 ? weight(x[0]) * v[1] ** power : 0)),
      };
    }
  }
}

export function withRetraction(spec: ManifoldSpec, retraction: Retraction): Manifold {
  const manifold = createManifold(spec);
  function at(x: Vector): TangentSpace {
    const space = manifold.at(x);
    return { ...space, retract: (v) => retraction(x, v, space) };
  }
  return { ...manifold, at };
}

/** A hasty run ends here, long after its steps have stopped moving x, and before μ/g² can underflow. */
const LEAST_MU = 1e-60;

function faultySchedule(spec: Spec<'schedule'>): Described<Parts> {
  if (spec.kind === 'held') {
    const formula = 'μ is held, and the inner loop goes on past its stopping test, as in the proofs';
    return { formula, part: { stops: () => false } };
  }
  let waited = 0;
  const hasty: Parts['outerRule'] = (iteration, options) => {
    const isOverdue = ++waited >= spec.patience && iteration.decision !== 'stop';
    const next = isOverdue ? withLowerMu(iteration.after, options) : outerRule(iteration, options);
    if (next !== iteration.after) waited = 0;
    return typeof next !== 'string' && next.mu <= LEAST_MU ? 'stalled' : next;
  };
  const when = spec.patience === 1 ? 'every iteration' : `${spec.patience} iterations at most`;
  return { formula: `μ is lowered after ${when}, whatever the stopping test says`, part: { outerRule: hasty } };
}

/** What a setup replaces. The parts count their calls, so each run needs its own. */
export function faultyParts(setup: Setup, spec: ManifoldSpec, options: SolverOptions) {
  const step = setup.step && faultyStep(setup.step, STEPS[options.step]);
  const dualRule = setup.dualRule && faultyDualRule(setup.dualRule);
  const retraction = setup.retraction && faultyRetraction(setup.retraction, spec);
  const schedule = setup.schedule && faultySchedule(setup.schedule);
  const manifold = retraction ? withRetraction(spec, retraction.part) : createManifold(spec);
  return {
    parts: { ...schedule?.part, step: step?.part, dualRule: dualRule?.part, manifold },
    described: { step, 'dual rule': dualRule, retraction, 'outer loop': schedule },
  };
}
