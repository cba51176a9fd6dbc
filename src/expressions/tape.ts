// A problem whose formulas are written number by number has thousands of tiny operations, and calling them is nearly
// all of its time. So they are laid out as one list of terms, and swept in plain loops (Griewank and Walther, 2008).
import { shake, type Random } from '../functions/shake.ts';
import { tabulate, zeros, type Vector } from '../linalg/vector.ts';
import { once } from '../once.ts';
import type { Evaluation } from '../riptrm/problem.ts';
import { lengthOf } from './graph.ts';
import { curvatureOf } from './hessian.ts';
import type { Rule } from './operations/operation.ts';
import type { Cell, Sweep, Workspace } from './workspace.ts';

/** With longer operations on average, the calls no longer matter, and the vector kernels are faster. */
const SHORT = 8;

/**
 * Entry `to` gains weight·from, or weight·from·other, or a rule's value at `from`. A product is listed again with the
 * weight 0, for its derivative in the other factor. The rule is told its `index` in the operation.
 */
interface Term {
  readonly to: number;
  readonly from: number;
  readonly other: number;
  readonly weight: number;
  readonly rule: Rule | undefined;
  readonly index: number;
}

/** @param inputs Where the cell's inputs begin. */
function termsOf({ operation, start, tangent }: Cell, inputs: readonly number[]): Term[] {
  const term = (index: number, from: number, other: number, weight: number, rule?: Rule): Term => {
    return { to: start + index, from, other, weight, rule, index };
  };
  const [form, [a, b]] = [operation?.entrywise ?? {}, inputs];
  if ('routes' in form)
    return form.routes.flatMap(({ weight, from, to }, k) =>
      Array.from(from ?? to ?? tangent, (_, i) => term(to?.[i] ?? i, inputs[k] + (from?.[i] ?? i), -1, weight)),
    );
  return [...tangent.keys()].flatMap((i) =>
    form.rule ? [term(i, a + i, -1, 1, form.rule)] : [term(i, a + i, b + i, 1), term(i, b + i, a + i, 0)],
  );
}

const partOf = (all: Vector, { start, tangent }: Cell): Vector => tabulate(tangent.length, (k) => all[start + k]);

/** Undefined unless every operation works on a few entries, one by one. Its values are those of the cells, bit for bit. */
export function taped(
  space: Workspace,
  [f, g]: readonly [Cell, Cell | undefined],
  sweeps: readonly Sweep[],
): ((x: Vector) => Evaluation) | undefined {
  const cells = space.cells.filter(({ operation }) => operation);
  const entries = cells.reduce((count, { node }) => count + Math.max(node.longest ?? 0, lengthOf(node)), 0);
  if (entries > SHORT * cells.length || !cells.every(({ operation }) => operation?.entrywise)) return undefined;

  // The constants lie after the cells' entries.
  const [{ size }, constants, terms] = [space, [] as number[], [] as Term[]];
  const varyingIn = new Map<Cell, number[]>();
  for (const cell of cells) {
    const inputs = cell.node.inputs.map(
      (node, k) => cell.sources[k]?.start ?? size + constants.push(...node.graph.valueOf(node)) - lengthOf(node),
    );
    const ids = termsOf(cell, inputs).map((term) => terms.push(term) - 1);
    const varying = ids.filter((k) => terms[k].from < size);
    varyingIn.set(cell, varying);
  }
  function listed({ cells }: Pick<Sweep, 'cells'>) {
    const ids = Int32Array.from(cells.flatMap((cell) => varyingIn.get(cell) ?? []));
    const [to, from] = [ids.map((k) => terms[k].to), ids.map((k) => terms[k].from)];
    return { ids, to, from, partner: ids.map((k) => (terms[k].rule ? terms[k].from : terms[k].other)) };
  }
  type List = ReturnType<typeof listed>;
  const isCurved = ({ operation }: Cell): boolean => !!operation && !('routes' in (operation.entrywise ?? {}));
  const { curved, feeding, weighing } = curvatureOf(space, isCurved);
  const [ofObjective, ofConstraints] = sweeps.map(listed);
  const [feeds, weighs, bends] = [feeding, weighing, { cells: curved }].map(listed);
  const [tangents, adjoints] = [zeros(size), zeros(size)];

  function forwards({ ids, to, from }: List, slopes: Vector, v: Vector): Vector {
    tangents.fill(0).set(v);
    for (let k = 0; k < ids.length; k++) tangents[to[k]] += slopes[ids[k]] * tangents[from[k]];
    return tangents;
  }
  function backwards({ ids, to, from }: List, slopes: Vector): Vector {
    for (let k = ids.length - 1; k >= 0; k--) adjoints[from[k]] += slopes[ids[k]] * adjoints[to[k]];
    return partOf(adjoints, space.cells[0]);
  }
  /** The gradient of weight·f + sign·w·g. It leaves every entry's adjoint behind. */
  function gradientOf(list: List, slopes: Vector, weight: number, sign = 0, w?: Vector): Vector {
    adjoints.fill(0)[f.start] = weight;
    for (let i = 0; g && w && i < w.length; i++) adjoints[g.start + i] += sign * w[i];
    return backwards(list, slopes);
  }

  function hessianAt(values: Vector, slopes: Vector, y: Vector): (v: Vector) => Vector {
    const { ids, from, partner } = bends;
    gradientOf(weighs, slopes, 1, -1, y);
    const factors = tabulate(ids.length, (k) => {
      const { to, rule, index } = terms[ids[k]];
      return adjoints[to] * (rule ? rule[2](values[from[k]], index) : 1);
    });
    return (v) => {
      forwards(feeds, slopes, v);
      adjoints.fill(0);
      for (let k = 0; k < ids.length; k++) adjoints[from[k]] += factors[k] * tangents[partner[k]];
      return backwards(feeds, slopes);
    };
  }

  /** With `random`, the point and each term and slope are shaken, as in the cells. */
  function evaluate(x: Vector, random?: Random): Evaluation {
    const [values, slopes] = [zeros(size + constants.length), zeros(terms.length)];
    const errors = random && shake(zeros(2 * terms.length).fill(1), random);
    values.set(random ? shake(x, random) : x);
    values.set(constants, size);
    for (let k = 0; k < terms.length; k++) {
      const { to, from, other, weight, rule, index } = terms[k];
      const input = errors ? errors[2 * k] * values[from] : values[from];
      const slope = rule ? rule[1](input, index) : other < 0 ? weight : values[other];
      slopes[k] = errors ? errors[2 * k + 1] * slope : slope;
      if (rule) values[to] = rule[0](input, index);
      else if (other < 0 || weight > 0) values[to] += slope * input;
    }
    return {
      objective: values[f.start],
      constraints: g ? partOf(values, g) : zeros(0),
      objectiveGradient: once(() => gradientOf(ofObjective, slopes, 1)),
      jacobian: (v) => (g ? partOf(forwards(ofConstraints, slopes, v), g) : zeros(0)),
      jacobianTranspose: (w) => gradientOf(ofConstraints, slopes, 0, 1, w),
      lagrangianHessian: (y) => hessianAt(values, slopes, y),
      shaken: (source) => evaluate(x, source),
    };
  }
  return (x) => evaluate(x);
}
