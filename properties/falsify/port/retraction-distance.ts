// Whether a port's retraction moves a point no further than one multiple of the step, however far out the point is.
import { probingDirections } from '../../../oracles/assumptions/growth.ts';
import { retractionDistance, type RetractedStep } from '../../../oracles/assumptions/retraction.ts';
import { Frame } from '../../../oracles/geometry/frame.ts';
import { Geometry } from '../../../oracles/geometry/geometry.ts';
import { scale } from '../../../src/linalg/vector.ts';
import { kindsIn } from '../../../src/registry/index.ts';
import { walk } from '../../geometry/cases.ts';
import { HELD_MU, levellingOff } from '../families/escapes.ts';
import { call, coordinate, product, sum } from '../families/formula.ts';
import { monomial, problemOf, range } from '../families/pairs.ts';
import type { Setup } from '../setup-schema.ts';
import type { Inquiry } from './inquiry.ts';
import { retractBy } from './parts.ts';
import { groundsOf, type Ground } from './problems.ts';

const METHODS = ['retract', 'solve'] as const;
/** How far out a ray is followed. Where the metric is not the plain one, coordinates grow exponentially with that. */
const DISTANCES = { flat: [0, 1, 4, 16, 64, 1e3, 1e4, 1e6], curved: [0, 1, 2, 3, 4, 5, 6] };
const SHORT_STEP = 0.1;

/** Both ways along the first axis, and along a direction with no symmetry. */
async function tryRays(inquiry: Inquiry, through: (typeof METHODS)[number], { manifold, centre }: Ground) {
  const geometry = new Geometry(manifold);
  const { accuracy } = inquiry.underTest.context;
  const isFlat = geometry.factors.every(({ facts }) => !facts.turn);
  const outermost = <Item>(items: Item[]): Item[] => [...new Set([...items.slice(0, 2), ...items.slice(-2)])];
  for (const heading of outermost(probingDirections(new Frame(geometry, centre)))) {
    const path = (isFlat ? DISTANCES.flat : DISTANCES.curved).map((t) => walk(geometry, centre, scale(t, heading)));
    const moves: RetractedStep[] = [];
    for (const [index, x] of path.entries()) {
      const frame = new Frame(geometry, x);
      for (const v of outermost(probingDirections(frame))) {
        const request = { manifold, x, v: [...scale(SHORT_STEP * frame.reach, v)] };
        // Far out a leap may overflow, and what came before it still counts.
        const move = await inquiry.attempt(manifold.kind, through, () =>
          retractBy(through, inquiry.underTest, request),
        );
        if (move) moves.push({ index, frame, ...move });
        else if (index === 0) return;
      }
    }
    const { violated, summary } = retractionDistance(moves, accuracy);
    inquiry.of(manifold.kind).measured++;
    if (!violated) continue;
    const witness = summary.replace('along the run', 'on the way out along a ray');
    return inquiry.found(manifold.kind, { witness, point: path.at(-1), path });
  }
}

/** Runs that escape along one coordinate, between walls in another or away from a wall behind them. */
function escapesOn({ manifold, centre }: Ground): Setup[] {
  const axes = range(0, Math.min(2, centre.length));
  return axes.flatMap((i) => {
    const beside = axes.filter((j) => j !== i).map((j) => sum(1, [monomial(-1, j, 2)]));
    const behind = sum(1, product(-1, call('exp', product(-1, coordinate(i)))));
    const x = centre.map((_, k) => Number(k === i));
    return [...beside, behind].flatMap((g) =>
      [HELD_MU.options.maxRadius, 0.5].map((maxRadius) => ({
        problem: problemOf({ manifold, f: levellingOff(coordinate(i)), g: [g], x }),
        ...HELD_MU,
        options: { ...HELD_MU.options, maxRadius },
      })),
    );
  });
}

export async function inquireRetractionDistance(inquiry: Inquiry): Promise<void> {
  const grounds = groundsOf(inquiry.underTest.context, 2);
  const isCompact = ({ manifold }: Ground) => new Geometry(manifold).factors.every(({ facts }) => facts.cutTime);
  for (const ground of grounds.filter((each) => !isCompact(each))) {
    const { kind } = ground.manifold;
    if (new Geometry(ground.manifold).factors.some(({ facts }) => facts.reach)) {
      inquiry.of(kind).declined.add('a ray may leave the manifold');
      continue;
    }
    for (const through of METHODS) if (inquiry.of(kind).measured === 0) await tryRays(inquiry, through, ground);
    if (kind !== 'euclidean' || !inquiry.of(kind).violation) continue;
    for (const setup of escapesOn(ground))
      await inquiry.try(kind, { part: 'retraction', through: 'retract' }, { case: setup, control: setup });
  }
  for (const { name } of inquiry.underTest.context.ownManifolds)
    inquiry.of(name).declined.add('an own manifold is known only near its given points');
  const compact = [...new Set(grounds.filter(isCompact).flatMap(({ manifold }) => kindsIn(manifold)))];
  if (compact.length > 0)
    inquiry.proved = `The paper proves it for any retraction on a compact manifold: ${compact.join(', ')}.`;
}
