// A finding on the user's problem: the feasible set around it, its witness, and the conclusion that fails.
import type { Sample } from '../../../oracles/assumptions/evidence.ts';
import type { AssumptionName } from '../../../oracles/assumptions/statements.ts';
import type { Finding } from '../../../properties/falsify/problem/search.ts';
import { regionWhere, type Interval } from '../../../properties/falsify/region.ts';
import { orthonormalise } from '../../../src/linalg/orthonormalise.ts';
import {
  addScaled,
  dot,
  entrywise,
  mapVector,
  norm,
  subtract,
  toVector,
  unitVector,
  type Numbers,
} from '../../../src/linalg/vector.ts';
import { projectPoint } from '../../../src/registry/nearest-point.ts';
import { COLOURS, line, markers, region, renderFigure, type Panel } from '../../plots/index.ts';
import { curveAlone } from '../picture.ts';

/** The first points of a path show its way; the rest are decades further on. */
const POINTS_SHOWN = 4;

/** A plane through the point: the coordinates' own if there are two, or else that of the way in and a wall's normal. */
function planeOf({ witness, start }: Finding, centre: Numbers, away: Numbers) {
  const { ground } = start;
  const site = ground.at(toVector(centre));
  if (site.x.length === 2 && ground.manifold.dimension === 2) {
    const labels = ['x0', 'x1'];
    return { labels, flat: (x: Numbers): Sample => [x[0], x[1]], at: (a: number, b: number) => toVector([a, b]) };
  }
  const units = mapVector(site.lengths, (length) => length || 1);
  const scaled = (v: Numbers) => mapVector(v, (entry, k) => entry / units[k]);
  const normals = witness.functions.map((j) => entrywise(units, site.egrad(unitVector(site.values.length, j))));
  const ways = [...normals.map((normal) => entrywise(units, normal)), subtract(away, centre), ...site.basis()];
  const [normal, inward, ...rest] = [ways[0], ...ways.slice(normals.length)].map((v) => scaled(site.space.project(v)));
  const axes = [normal, inward, ...rest].reduce<ReturnType<typeof orthonormalise>>(
    (found, v) =>
      found.length < 2 && norm(v) < Infinity
        ? [...found, ...orthonormalise([v], { against: found, negligible: 1e-6 * norm(v) })]
        : found,
    [],
  );
  if (axes.length < 2) return undefined;
  const [up, along] = axes;
  return {
    labels: [
      witness.path ? 'along the path' : 'towards the start',
      witness.functions[0] === 0 ? 'up the gradient of f' : "up the constraint's gradient",
    ],
    flat: (x: Numbers): Sample => [dot(along, scaled(subtract(x, centre))), dot(up, scaled(subtract(x, centre)))],
    at: (a: number, b: number) =>
      projectPoint(
        ground.problem.manifold,
        addScaled(addScaled(centre, a, entrywise(units, along)), b, entrywise(units, up)),
      ),
  };
}

function slicePanel(finding: Finding): Panel[] {
  const { witness, start, consequence } = finding;
  const { compiled } = consequence.failure ?? {};
  const isEscape = witness.path !== undefined && !compiled?.setup.limit;
  const route = isEscape
    ? (witness.path ?? []).slice(0, POINTS_SHOWN)
    : compiled && !compiled.setup.steps
      ? [...compiled.run().records(), compiled.run().result].map(({ x }) => x)
      : [];
  const centre = isEscape ? route[0] : witness.point;
  const plane = planeOf(finding, centre, (isEscape ? route.at(-1) : route[0]) ?? start.x);
  if (!plane) return [];
  const [shown, middle] = [route.map(plane.flat), plane.flat(centre)];
  const window = [0, 1].map((k): Interval => {
    const all = [middle, plane.flat(route[0] ?? start.x), ...shown].map((point) => point[k]);
    const [low, high] = [Math.min(...all), Math.max(...all)];
    const room = Math.max(0.3 * (high - low), 0.5 * (plane.labels[0] === 'x0' ? start.ground.units[k] || 1 : 1));
    return [low - room, high + room];
  }) as [Interval, Interval];
  const isFeasible = (a: number, b: number): boolean => {
    const x = plane.at(a, b);
    return x !== undefined && start.ground.problem.evaluate(x).constraints.every((g) => g >= 0);
  };
  const [label, style] = [isEscape ? 'the path begins' : 'run', { colour: COLOURS.black, size: 5 }];
  return [
    {
      title: plane.labels[0] === 'x0' ? 'The feasible set' : 'A slice of the feasible set',
      x: { label: plane.labels[0], domain: window[0] },
      y: { label: plane.labels[1], domain: window[1] },
      marks: [
        region(regionWhere(isFeasible, window, middle), { label: 'feasible' }),
        ...(shown.length > 0 ? [line(shown, { colour: COLOURS.red, dots: true, label })] : []),
        markers(
          [middle],
          isEscape ? { ...style, label: 'start', shape: 'ring' } : { ...style, label: 'the point', shape: 'cross' },
        ),
      ],
    },
  ];
}

export function drawFinding(name: AssumptionName, finding: Finding): string | undefined {
  const { witness, consequence } = finding;
  const { failure } = consequence;
  const hasWalls =
    finding.start.ground.problem.constraintCount > 0 && name !== 'completeness' && name !== 'well-defined-on-quotient';
  const panels = [
    ...(hasWalls || !witness.curve ? slicePanel(finding) : []),
    ...(witness.curve ? [{ title: 'Witness', ...curveAlone(witness.curve) }] : []),
    ...(failure ? [{ title: 'The conclusion fails', ...curveAlone(failure.judgement.curve) }] : []),
  ];
  if (panels.length === 0) return undefined;
  const fails = failure ? ` Conclusion: ${failure.conclusion.statement} ${failure.judgement.summary}` : '';
  return renderFigure({
    title: `${name} is ${witness.isSuspicion ? 'suspected' : 'violated'}`,
    panelWidth: panels.length > 1 ? 360 : 520,
    panels,
    caption: witness.summary + fails,
  });
}
