// Whether a port's multipliers stay bounded, and approach μ/g.
import { judgeRises, type Rise } from '../../../oracles/assumptions/multipliers.ts';
import { isSingle, reachableTolerance, toleranceFor } from '../../../oracles/measure/tolerance.ts';
import { brief } from '../../../src/formats/certificate.ts';
import { completeOptions } from '../../../src/riptrm/options.ts';
import { roundTo } from '../../cases/round.ts';
import type { SubjectUnderTest } from '../../runner/trial.ts';
import { problemOf } from '../families/pairs.ts';
import type { Pair, Setup } from '../setup-schema.ts';
import type { Inquiry } from './inquiry.ts';
import { clipBy, plainStep } from './parts.ts';
import { groundOf, groundsOf, wall, type Ground } from './problems.ts';
import { builtInLike } from './steps.ts';

const RULE = 'the dual rule';
const METHODS = ['clip', 'solve'] as const;
const HELD = { kind: 'held' } as const;
/** The default of 1e20 would hide the bound from any run of a sensible length. */
const LOW_CEILING = { clipUpper: 2 };

/** Multipliers that end above, below and far above the first, each with a bound that leaves them room. */
const WALLS = [[1], [-1], [0.01], [100, LOW_CEILING]] as const;

function wallPairs(ground: Ground, { context }: SubjectUnderTest, step = plainStep(context)): Pair[] {
  const tolerance = reachableTolerance(context.accuracy);
  return WALLS.map(([slope, clipping]) => {
    const options = {
      step,
      secondOrder: false,
      tolerance,
      maxIterations: 120,
      maxRadius: ground.maxRadius,
      ...clipping,
    };
    const setup = { problem: problemOf(wall(ground, slope)), options };
    return { case: setup, control: { ...setup, options: { ...options, step: builtInLike(step) } } };
  });
}

/** Plain problems with one constraint: for the port's whole solver, and for its rule inside the built-in loop. */
async function tryWalls(inquiry: Inquiry, schedule?: Setup['schedule']): Promise<void> {
  const { underTest } = inquiry;
  const held = (setup: Setup): Setup => (schedule ? { ...setup, schedule } : setup);
  for (const ground of groundsOf(underTest.context, 1)) {
    const before = inquiry.of(RULE).measured;
    for (const pair of wallPairs(ground, underTest))
      await inquiry.try(RULE, { part: 'solver', through: 'solve' }, { ...pair, control: held(pair.control) });
    if (inquiry.of(RULE).measured > before) break;
  }
  for (const through of METHODS)
    for (const pair of wallPairs(groundOf({ kind: 'euclidean', n: 1 }), underTest, 'tcg'))
      await inquiry.try(RULE, { part: 'dual rule', through }, { case: held(pair.case), control: held(pair.control) });
}

function takesConstraints(inquiry: Inquiry): boolean {
  const { constraints } = inquiry.underTest.context;
  if (!constraints) inquiry.of(RULE).declined.add('it takes no constraints, so it has no multipliers');
  return constraints;
}

export async function inquireConvergingDuals(inquiry: Inquiry): Promise<void> {
  if (takesConstraints(inquiry)) await tryWalls(inquiry, HELD);
}

/** Levels of y, a thousandfold apart and clear of round ceilings, up to far beyond the paper's 1e20/μ. */
const levelsFor = ({ context }: SubjectUnderTest): number[] =>
  Array.from({ length: isSingle(context.accuracy) ? 9 : 15 }, (_, k) => Number(`3e${3 * k + 3}`));

/**
 * Offers the rule ever larger multipliers, each with a dy that would double its size, until it refuses to let one grow.
 *
 * @param sign Of y + dy.
 */
export async function climb(through: (typeof METHODS)[number], underTest: SubjectUnderTest, sign = 1) {
  const clip = clipBy(through, underTest);
  const options = completeOptions({ step: plainStep(underTest.context), ...LOW_CEILING }, 1);
  const { relative } = toleranceFor(underTest.context.accuracy, 1);
  const levels = levelsFor(underTest);
  const rises: Rise[] = [];
  for (const y of levels) {
    const [next] = await clip({ y: [y], dy: [(2 * sign - 1) * y], g: [1], mu: options.mu0, options });
    if (!(Math.abs(next) > y * (1 + relative))) break;
    rises.push({ y, next });
  }
  return { rises, unbounded: judgeRises(rises, levels.length, relative) };
}

/** Of y, over the whole staircase. Much more, and rounding in H would disturb the steps. */
const WANTED_GROWTH = 1e4;
const STAIRS = { fewest: 40, most: 1500 };

/**
 * At every whole x0, log g has slope −π/2 and no curvature, and f cancels the barrier but for a gentle fall. So each
 * step has length 1 and is accepted, whatever y is, while y + dy = μ + y·π/2. Only the rule can stop that growth.
 */
function staircase({ y, next }: Rise): Pair {
  const needed = Math.log(WANTED_GROWTH) / Math.log(next / y);
  const stairs = Math.min(STAIRS.most, Math.max(STAIRS.fewest, roundTo(2, needed, 'up')));
  const problem = {
    ...problemOf({ f: [], x: [0, 0] }),
    objective: `exp(-x[0] / ${stairs}) - sin(2 * pi * x[0]) / 40`,
    constraints: ['exp(-sin(2 * pi * x[0]) / 4) - x[1]^2'],
  };
  const options = { step: 'cauchy', radius0: 1, maxRadius: 1, maxIterations: stairs, ...LOW_CEILING } as const;
  const setup = { problem, options, schedule: HELD };
  return { case: setup, control: setup };
}

export async function inquireBoundedDuals(inquiry: Inquiry): Promise<void> {
  if (!takesConstraints(inquiry)) return;
  await tryWalls(inquiry);
  for (const sign of [1, -1])
    for (const through of METHODS) {
      if (inquiry.of(RULE).violation?.example) return;
      const climbed = await inquiry.attempt(RULE, through, () => climb(through, inquiry.underTest, sign));
      if (!climbed) continue;
      inquiry.of(RULE).measured++;
      if (!climbed.unbounded) continue;
      const [first, last] = [climbed.rises[0], climbed.rises[climbed.rises.length - 1]];
      const witness = `The rule has no ${sign > 0 ? 'ceiling' : 'floor'}: with g = 1, μ = 0.1 and y + dy = ${2 * sign}y, it takes y from ${brief(first.y)} to ${brief(first.next)}, and still from ${brief(last.y)} to ${brief(last.next)}.`;
      if (through === 'solve' && inquiry.underTest.context.ownRules.includes('dual')) {
        inquiry.doubt ??= `${witness} But an own rule may read more than y, dy, g and μ, so that settles nothing unless it offers clip.`;
        continue;
      }
      inquiry.found(RULE, { witness });
      if (sign < 0) continue;
      await inquiry.try(RULE, { part: 'dual rule', through }, staircase(first));
      const { violation } = inquiry.of(RULE);
      if (violation?.example) inquiry.of(RULE).violation = { ...violation, witness: `${witness} ${violation.witness}` };
    }
}
