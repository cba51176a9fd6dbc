// One Problem from functions of every kind: expressions, polynomials and code.
import { fieldError, formatPath, type Path } from '../formats/input-error.ts';
import { grouped, LIMITS } from '../formats/limits.ts';
import { PROBLEM_FORMAT } from '../formats/problem-file.ts';
import type { Polynomial } from '../formats/problem.ts';
import { quoted } from '../formats/spelling.ts';
import { once } from '../once.ts';
import { ambientSize } from '../registry/index.ts';
import type { Problem } from '../riptrm/problem.ts';
import { buildConstraint, buildValue } from '../expressions/build.ts';
import type { Scope } from '../expressions/names.ts';
import { differentiate } from '../expressions/differentiate.ts';
import { partsAt } from '../expressions/factors.ts';
import { describeShape, isVector, lengthOf, type Graph, type Node } from '../expressions/graph.ts';
import type { Operation } from '../expressions/operations/operation.ts';
import { scalarOperation } from '../expressions/operations/scalar.ts';
import { shakenOperation } from '../expressions/operations/shaken.ts';
import { stacked, vectorise } from '../expressions/rearrange.ts';
import { block } from '../expressions/views.ts';
import {
  compilePolynomials,
  polynomialGradient,
  polynomialHessian,
  polynomialValue,
  shakenPolynomial,
} from '../functions/polynomial.ts';
import type { CompleteFunction } from '../functions/smooth-function.ts';
import type { ManifoldSpec } from '../manifolds/spec.ts';
import { createScope, inField, type Names } from './scope.ts';

export type Stated =
  | string
  | {
      readonly name?: string;
      readonly expression?: string;
      readonly polynomial?: Polynomial;
      readonly code?: CompleteFunction;
      readonly equality?: boolean;
    };

export interface Statement extends Names {
  readonly objective: Stated;
  readonly constraints: readonly Stated[];
}

/** A problem that remembers how it was written. */
export interface NamedProblem extends Problem {
  /** The factors' names, if they were given any. */
  readonly variables?: readonly string[];
  /** Where a scalar constraint came from: `constraints[0] "x >= 0", entry [3]`. */
  describeConstraint(index: number): string;
}

/** The objective, then each block of constraints. They are kept beside a problem, so that its public type shows no graph. */
export const FORMULAS = new WeakMap<Problem['evaluate'], readonly (Node | Polynomial)[]>();

/** The problem with no objective whose constraints are all the entries of these nodes. */
export function asConstraints(manifold: ManifoldSpec, nodes: readonly Node[]): Problem {
  const { graph } = nodes[0];
  const column = graph.admit(stacked(nodes.map((node) => block(node, 0, [lengthOf(node), 1]))));
  return { manifold, constraintCount: column.size, evaluate: differentiate(graph.number(0), column) };
}

const partsOf = (stated: Stated): Exclude<Stated, string> =>
  typeof stated === 'string' ? { expression: stated } : stated;

function checkTerms(terms: Polynomial, size: number, place: string, path: Path): void {
  terms.forEach((term, t) => {
    if (term.length > LIMITS.degree + 1)
      throw fieldError(place, [...path, t], `the degree is above the limit of ${LIMITS.degree}`);
    const k = term.findIndex((index, i) => i > 0 && !(Number.isInteger(index) && index >= 0 && index < size));
    if (k >= 0)
      throw fieldError(place, [...path, t, k], `index ${term[k]} is out of range: indices run from 0 to ${size - 1}`);
  });
}

const codeOperation = (code: CompleteFunction): Operation =>
  scalarOperation((x) => {
    const copies = once(() => code.shakenNear(x));
    return {
      value: code.value(x),
      gradient: () => code.gradient(x),
      hessian: (v) => code.hessian(x, v),
      shaken: (random) => shakenOperation(codeOperation(copies()(random)), random),
    };
  });

const polynomialOperation = (terms: Polynomial): Operation =>
  scalarOperation((x) => {
    const hessian = once(() => polynomialHessian([terms], [1], x));
    return {
      value: polynomialValue(terms, x),
      gradient: () => polynomialGradient(terms, x),
      hessian: (v) => hessian()(v),
      shaken: (random) => shakenOperation(polynomialOperation(shakenPolynomial(terms, random)), random),
    };
  });

/** In a long point, a polynomial reads only the coordinates that it names, so that a bound has no dense gradient. */
function polynomialNode(graph: Graph, terms: Polynomial): Node {
  const used = [...new Set(terms.flatMap((term) => term.slice(1)))];
  // Gathering them costs an operation, which a short point does not repay. The 100 is a free choice.
  if (used.length === 0 || graph.point.size <= 100 + used.length) return graph.opaque(polynomialOperation(terms));
  const places = new Map(used.map((index, k) => [index, k]));
  const own = terms.map(([a, ...factors]) => [a, ...factors.map((index) => places.get(index) ?? 0)]);
  const coordinates = partsAt(graph.point, Int32Array.from(used), new Int32Array(used.length), [1, 1]);
  return graph.opaque(polynomialOperation(own), block(coordinates, 0, [used.length, 1]));
}

function titleOf(stated: Stated, k: number): string {
  const { name, expression } = partsOf(stated);
  const text = name ?? expression;
  return formatPath(['constraints', k]) + (text === undefined ? '' : ` ${quoted(text)}`);
}

function describeEntry(blocks: readonly { title: string; node: Node }[], index: number): string {
  let k = index;
  for (const { title, node } of blocks) {
    const entry = isVector(node) ? k : `${Math.floor(k / node.columns)}, ${k % node.columns}`;
    if (k < node.size) return node.size === 1 ? title : `${title}, entry [${entry}]`;
    k -= node.size;
  }
  throw new RangeError(`there is no constraint ${index}`);
}

function equalitiesAmong(marks: readonly (boolean | undefined)[]): Pick<Problem, 'equalities'> {
  const equalities = [...marks.keys()].filter((i) => marks[i]);
  return equalities.length > 0 ? { equalities } : {};
}

type Built = ReturnType<typeof buildConstraint>;

function fromGraph(statement: Statement, scope: Scope, place: string): NamedProblem {
  function built(stated: Stated, path: Path, build: (text: string) => Built): Built {
    const { expression, polynomial = [], code } = partsOf(stated);
    return expression === undefined
      ? { nodes: [code ? scope.graph.opaque(codeOperation(code)) : polynomialNode(scope.graph, polynomial)] }
      : inField(expression, place, path, () => build(expression));
  }
  const [objective] = built(statement.objective, ['objective'], (text) => ({ nodes: [buildValue(text, scope)] })).nodes;
  const cause = `expected one number, but this is ${describeShape(objective)}; use sum, trace or norm`;
  if (objective.size > 1) throw fieldError(place, ['objective'], cause);
  const blocks = statement.constraints.flatMap((stated, k) => {
    const { nodes, operator } = built(stated, ['constraints', k], (text) => buildConstraint(text, scope));
    const { equality = operator === '==' } = partsOf(stated);
    if (operator && equality !== (operator === '=='))
      throw fieldError(place, ['constraints', k, 'equality'], `this contradicts the expression's ${operator}`);
    return nodes.map((node, link, { length }) => ({
      title: titleOf(stated, k) + (length > 1 ? `, comparison ${link + 1} of ${length}` : ''),
      node,
      formula: partsOf(stated).polynomial ?? node,
      equality,
    }));
  });
  const constraintCount = blocks.reduce((count, { node }) => count + node.size, 0);
  if (constraintCount > LIMITS.constraints) {
    throw fieldError(place, ['constraints'], `more than the limit of ${grouped(LIMITS.constraints)} constraints`);
  }
  const columnOf = (some: typeof blocks): Node | undefined =>
    some.length > 0
      ? inField('', place, ['constraints'], () => stacked(some.map(({ node }) => vectorise(node))))
      : undefined;
  const equations = columnOf(blocks.filter(({ equality }) => equality));
  const evaluate = differentiate(objective, columnOf(blocks));
  const formulas = blocks.map(({ formula }) => formula);
  FORMULAS.set(evaluate, [partsOf(statement.objective).polynomial ?? objective, ...formulas]);
  return {
    manifold: statement.manifold,
    constraintCount,
    ...equalitiesAmong(blocks.flatMap(({ node, equality }) => Array<boolean>(node.size).fill(equality))),
    evaluate,
    evaluateEqualities: equations && differentiate(scope.graph.number(0), equations),
    describeConstraint: (index) => describeEntry(blocks, index),
  };
}

export function assembleProblem(statement: Statement, place: string): NamedProblem {
  const { manifold, variables, objective, constraints } = statement;
  const scope = createScope(statement, place);
  const [f, ...g] = [objective, ...constraints].map((stated, k) => {
    const { polynomial } = partsOf(stated);
    const path = k === 0 ? ['objective'] : ['constraints', k - 1];
    if (polynomial) checkTerms(polynomial, ambientSize(manifold), place, [...path, 'polynomial']);
    return polynomial && { polynomial };
  });
  if (!f || !g.every((terms) => terms !== undefined)) return { ...fromGraph(statement, scope, place), variables };
  const problem = compilePolynomials({ format: PROBLEM_FORMAT, manifold, objective: f, constraints: g });
  FORMULAS.set(problem.evaluate, [f.polynomial, ...g.map(({ polynomial }) => polynomial)]);
  return {
    ...problem,
    ...equalitiesAmong(constraints.map((stated) => partsOf(stated).equality)),
    variables,
    describeConstraint: (index) => titleOf(constraints[index], index),
  };
}
