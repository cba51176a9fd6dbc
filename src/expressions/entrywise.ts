// Functions, products, quotients and powers that go entry by entry.
import { onPatternOf } from './factors.ts';
import { numberIn, shapeOfNode, type Node } from './graph.ts';
import { absolutePowerRule, ELEMENTARY, entrywise, powerRule, SQUARE } from './operations/entrywise.ts';
import type { Rule } from './operations/operation.ts';
import { entrywiseProduct } from './operations/products.ts';
import { alike, scaled } from './rearrange.ts';
import { isSparse, storedIn, withPattern } from './sparse-nodes.ts';
import { entryByEntry } from './views.ts';

/** One function of each entry. */
export function mapped(label: Node['label'], a: Node, rule: Rule): Node {
  if (isSparse(a) && rule[0](0, 0) === 0) return withPattern(label, [a], a.pattern, mapped(label, storedIn(a), rule));
  const traits = entryByEntry([a], ([other]) => mapped(label, other, rule));
  return a.graph.apply(label, [a], shapeOfNode(a), () => entrywise(rule), traits);
}

/** A function of each entry of `a` that takes a parameter from the same entry of the constant `b`. */
function mappedWith(name: string, a: Node, b: Node, rule: (parameter: (index: number) => number) => Rule): Node {
  const [operand, constant] = alike(a, b);
  const parameters = a.graph.valueOf(constant);
  const build = () => entrywise(rule((index) => parameters[index]));
  return a.graph.apply([name, constant.id], [operand], shapeOfNode(operand), build);
}

export function timesEntrywise(a: Node, b: Node): Node {
  const [s, t] = [numberIn(a), numberIn(b)];
  if (s !== undefined) return scaled(s, b);
  if (t !== undefined) return scaled(t, a);
  const operands = alike(a, b);
  const sparse = operands.find(isSparse);
  if (sparse) {
    const [left, right] = operands.map((operand) => onPatternOf(sparse, operand));
    return withPattern(['.*'], operands, sparse.pattern, timesEntrywise(left, right));
  }
  const traits = entryByEntry(operands, ([p, q]) => timesEntrywise(p, q));
  return a.graph.apply(['.*'], operands, shapeOfNode(operands[0]), () => entrywiseProduct, traits);
}

function constantPower(a: Node, p: number): Node {
  const [name] = a.label;
  if (p === 1) return a;
  // norm(x)^2 and abs(t)^2 are smooth at 0, although their parts are not.
  if (name === 'norm') return constantPower(a.operands[0], p / a.label[1]);
  if (name === 'abs' && p > 0) return mapped(['abs^', p], a.operands[0], absolutePowerRule(p));
  return mapped(['^', p], a, p === 2 ? SQUARE : powerRule(() => p));
}

export function powerEntrywise(a: Node, b: Node): Node {
  const p = numberIn(b);
  if (p !== undefined) return constantPower(a, p);
  if (b.fixed) return mappedWith('.^', a, b, powerRule);
  const [base, exponent] = alike(a, b);
  return mapped(['exp'], timesEntrywise(exponent, mapped(['log'], base, ELEMENTARY.log)), ELEMENTARY.exp);
}

const quotientRule = (divisor: (index: number) => number): Rule => [
  (t, i) => t / divisor(i),
  (_, i) => 1 / divisor(i),
  () => 0,
];

export function overEntrywise(a: Node, b: Node): Node {
  if (!a.fixed || !b.fixed) return timesEntrywise(a, constantPower(b, -1));
  // Two constants are divided directly, so that 49/49 is exactly 1.
  const divisor = numberIn(b);
  if (divisor === undefined) return mappedWith('./', a, b, quotientRule);
  const rule = quotientRule(() => divisor);
  return mapped(['/', divisor], a, rule);
}
