// Functions of a square matrix that take a factorisation.
import { ExpressionError } from './expression-error.ts';
import { describeShape, shapeOfNode, type Node, type Shape } from './graph.ts';
import { isMatrixFunction } from './matrix-functions/functions.ts';
import { traceOfFunction, type Trace } from './matrix-functions/traces.ts';
import { inEachPass } from './operations/in-each-pass.ts';
import type { Operation } from './operations/operation.ts';
import { symmetricTwin } from './similar.ts';

export function sideOfSquare(a: Node, user: string): number {
  if (a.rows !== a.columns) throw new ExpressionError(`${user} needs a square matrix, not ${describeShape(a)}`);
  return a.rows;
}

/** The result has that shape, or else the operand's. */
export function ofSquare(name: string, a: Node, operation: (n: number) => Operation, shape?: Shape): Node {
  const n = sideOfSquare(a, name);
  const build = () => inEachPass(a.count, operation(n));
  return a.graph.apply([name], [a], shape ?? shapeOfNode(a), build, { cost: a.count * n ** 3 });
}

/** That trace of `a` in one operation, if `a` is an expm, logm or sqrtm. */
export function traceOfMatrixFunction(kind: Trace, a: Node): Node | undefined {
  const [name] = a.label;
  if (!isMatrixFunction(name)) return undefined;
  const operand = kind === 'sumsq' ? a.operands[0] : symmetricTwin(a.operands[0]);
  const { count, rows: n } = operand;
  const build = () => traceOfFunction(kind, name, count, n);
  return a.graph.apply([`${kind} of ${name}`], [operand], [1, 1], build, { cost: count * n ** 3 });
}
