// Facts that contradict each other would have a correct solver accused, so a user's are checked before they judge.
import { Frame } from '../../oracles/geometry/frame.ts';
import { Geometry } from '../../oracles/geometry/geometry.ts';
import { followGeodesic } from '../../oracles/geometry/integrate.ts';
import { DEPENDENT } from '../../oracles/measure/tolerance.ts';
import { InputError } from '../../src/formats/input-error.ts';
import { norm, subtract } from '../../src/linalg/vector.ts';
import type { FactorKind } from '../../src/manifolds/spec.ts';
import { arbitraryVector } from '../../src/oracle-linalg/arbitrary.ts';
import { manifoldName } from '../../src/registry/index.ts';
import type { Draw } from '../cases/draw.ts';
import { arbitraryOf } from '../cases/recipe-arbitrary.ts';
import { drawManifold, drawPoint } from './cases.ts';
import { drawTangent, framesOf } from './places.ts';

/** A slip in a formula shows at almost any point. More would delay every run on that kind. */
const SAMPLES = 8;

/** Only the Levi-Civita connection keeps vectors tangent, keeps their lengths, and has no torsion. */
function contradiction(draw: Draw, kind: FactorKind): string | undefined {
  const manifold = drawManifold(draw, { kind, factorKinds: [] }, 2);
  const geometry = new Geometry(manifold);
  const x = drawPoint(draw, manifold, 'mild');
  const where = `on ${manifoldName(manifold)} at [${x.join(', ')}]`;
  if (x.length !== geometry.size) return `drawPoint does not fit the shape ${where}`;
  if (!(geometry.defect(x) < DEPENDENT && geometry.conditioning(x) < Infinity))
    return `drawPoint is off the manifold ${where}`;
  const [start, free, a] = [new Frame(geometry, x), new Frame(geometry, x, true), arbitraryVector(x.length, 0)];
  const [gradient, slopes] = [start.expand(start.gradient(a)), free.gradient(a)];
  const misses = [subtract(free.expand(slopes), gradient), subtract(free.expand(free.project(slopes)), gradient)];
  if (!misses.every((miss) => norm(miss) <= DEPENDENT * start.stretch ** 2 * norm(a)))
    return `project or gradientRoot does not give the gradient that tangency and metric imply ${where}`;
  const [v, w] = ['v', 'w'].map((name) => drawTangent(draw, name, framesOf(manifold, x), 0.2));
  const [z, carried] = followGeodesic(geometry, x, v, w);
  if (!(geometry.defect(z) < DEPENDENT)) return `a geodesic of turn leaves the manifold ${where}`;
  const [end, turn] = [new Frame(geometry, z), geometry.turn(x)];
  const errors = {
    'does not keep vectors tangent': norm(end.normalPart(carried)) / norm(w),
    'does not keep lengths in the metric': Math.abs(end.length(carried) / start.length(w) - 1),
    'is not symmetric': start.length(subtract(turn(v, w), turn(w, v))) / start.reach,
  };
  const [fault] = Object.entries(errors).find(([, error]) => !(error < DEPENDENT)) ?? [];
  return fault && `turn ${fault} ${where}`;
}

export function checkDefinition(kind: FactorKind): void {
  for (let index = 0; index < SAMPLES; index++) {
    let cause: string | undefined;
    try {
      cause = arbitraryOf((draw) => contradiction(draw, kind)).at({ stream: 0, index }).testCase;
    } catch (error) {
      cause = String(error);
    }
    if (cause) throw new InputError(`defineManifold("${kind}")`, cause);
  }
}
