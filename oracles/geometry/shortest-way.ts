// The shortest geodesic between two given points, for a judge that was not told the velocity that joins them.
import { multiply, transposeTimes } from '../../src/linalg/matrix.ts';
import {
  addScaled,
  concatenate,
  norm,
  scale,
  subtract,
  zeros,
  type Numbers,
  type Vector,
} from '../../src/linalg/vector.ts';
import { polarFactor } from '../../src/oracle-linalg/decompositions.ts';
import { shapeOf } from '../../src/registry/index.ts';
import { Frame } from './frame.ts';
import { followGeodesic } from './integrate.ts';
import { toleranceAt } from './tangents.ts';

/** Each shot goes at most one reach further, and the last few converge quadratically on a symmetric space. */
const SHOTS = 100;

/** By shooting: what is left of the way is carried back to x, and added. Undefined unless that arrives, short of the cut locus. */
export function shortestWay(frame: Frame, z: Numbers): Vector | undefined {
  const { geometry, x, reach } = frame;
  for (let [v, shot] = [zeros(x.length), 0]; shot < SHOTS; shot++) {
    const [end, velocity] = followGeodesic(geometry, x, v, v);
    const there = Frame.at(geometry, end, false);
    if (!there) return undefined;
    // Of a subspace, the basis that is nearest to the end's.
    const goal = geometry.factors.map(({ spec, facts, of }, _, __, [n, p] = shapeOf(spec)) =>
      facts.isSubspace ? multiply(of(z), polarFactor(transposeTimes(of(z), of(end), n), p), p) : of(z),
    );
    const chord = subtract(concatenate(goal), end);
    const left = there.tangentPart(chord);
    v = frame.tangentPart(
      addScaled(
        v,
        Math.min(1, reach / there.length(left)),
        followGeodesic(geometry, end, scale(-1, velocity), left)[1],
      ),
    );
    if (norm(chord) <= toleranceAt(frame, 0).rounding * norm(z))
      return geometry.factors.every(({ facts, of }) => (facts.cutTime?.(of(x), of(v)) ?? 1) >= 1) ? v : undefined;
  }
  return undefined;
}
