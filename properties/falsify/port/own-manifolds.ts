// The retraction of a manifold that only the port knows. Its curves are read in normal coordinates, where the
// geodesics are straight and the problem is a Euclidean one.
import { errorOf } from '../../../oracles/measure/tolerance.ts';
import { scale, subtract, type Numbers } from '../../../src/linalg/vector.ts';
import type { RecipeArbitrary } from '../../cases/recipe-arbitrary.ts';
import { seedOf } from '../../cases/sampling.ts';
import type { Walk } from '../../own/cases.ts';
import { BasePoint, inTurn } from '../../own/base-point.ts';
import { secondOrder } from '../../own/derivatives.ts';
import { formOf } from '../../own/probe.ts';
import { spaceOf } from '../../own/space.ts';
import type { SubjectUnderTest } from '../../runner/trial.ts';
import { NothingToJudge } from '../../subject/checked.ts';
import type { PortPart } from '../setup-schema.ts';

export type OwnCurve = NonNullable<PortPart['own']>;

/** The first case starts at a given point, and the others walk away from one. */
export async function findAcceleration(name: string, underTest: SubjectUnderTest, seed: number, index: number) {
  const { checked, context } = underTest;
  const { probe, judge } = formOf(secondOrder);
  const walks = probe.cases(name, context) as RecipeArbitrary<Walk>;
  const drawn = walks.at({ stream: seedOf(name, seed), index }).testCase;
  const walk = index === 0 ? { ...drawn, walk: 0 } : drawn;
  const analysis = probe.analyse(walk, await probe.ask(walk, checked, context), context);
  const verdict = judge(analysis);
  if (verdict.outcome === 'pass') return undefined;
  if (verdict.outcome !== 'fail') throw new NothingToJudge(`it cannot be decided: ${verdict.what}`);
  const { x, v, w } = probe.show?.(analysis, verdict) as Omit<OwnCurve, 'name'>;
  return { curve: { name, x, v, w }, acceleration: Number(verdict.actual) };
}

/**
 * Where steps of these lengths along v land, in units of the reach: along v, and along the rest of w. To second order
 * a normal coordinate is ⟨e, z − x⟩ plus half the connection's term. The point x is put at (1, 1), so that errors
 * relative to it are relative to the reach.
 */
export async function normalMoves(
  { name, x, v, w }: OwnCurve,
  lengths: number[],
  { checked, context }: SubjectUnderTest,
) {
  const space = spaceOf({ manifold: { kind: 'own', name }, start: x }, checked, context);
  const base = await BasePoint.at(space, x);
  const toReach = async (u: Numbers) => scale(space.reach / (await base.length(u)), u);
  const across = await base.across(v, w);
  const axes = await inTurn(across === v ? [v] : [v, across], toReach);
  const turns = await inTurn(axes, (axis) => base.connection(axes[0], axes[0], axis));
  const moves = await inTurn([...lengths.entries()], async ([index, t]) => {
    const moved = await base.project(subtract(await base.retract(scale(t, axes[0])), x));
    const parts = await inTurn(axes, (axis) => base.inner(moved, axis));
    const trial = [0, 1].map((k) => 1 + (axes[k] ? (parts[k] + (t * t * turns[k].value) / 2) / space.reach ** 2 : 0));
    return { index, x: [1, 1], d: [t, 0], trial };
  });
  const doubts = turns.map(({ error, noise }) => (error + space.tolerance.relative * noise) / space.reach ** 2);
  // The connection comes from differences, whose error must not pass for an acceleration on the three longest steps.
  const accuracy = errorOf(context.accuracy) * base.conditioning + (Math.max(...doubts) * lengths[2] ** 2) / 2;
  if (!(accuracy < 1)) throw new NothingToJudge('rounding hides the order');
  return { moves, accuracy };
}
