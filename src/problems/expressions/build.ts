// From text to nodes. Names are looked up in tables: nothing that a user writes is ever run.
import { likelyMeant, plural, quoted, suggestion } from '../../formats/spelling.ts';
import { OPERATORS } from './arithmetic.ts';
import { ExpressionError, located } from './expression-error.ts';
import { ALIASES, FUNCTIONS } from './functions.ts';
import type { Graph, Node } from './graph.ts';
import { indexed, wholeNumberIn, type Selection } from './indexing.ts';
import { parse, type Subscript, type Syntax } from './parse.ts';
import { scaled, sideBySide, signedSum, stacked, transposed } from './rearrange.ts';

export interface Scope {
  readonly graph: Graph;
  readonly names: ReadonlyMap<string, Node>;
}

type Of<Kind extends Syntax['kind']> = Syntax & { kind: Kind };

const CONSTANTS = new Map(Object.entries({ pi: Math.PI, π: Math.PI }));

function lookUp(name: string, { graph, names }: Scope): Node {
  const constant = CONSTANTS.get(name);
  const node = names.get(name) ?? (constant === undefined ? undefined : graph.number(constant));
  if (node) return node;
  let advice = suggestion(name, [...names.keys()]);
  if (!likelyMeant(name, [...names.keys()])) advice += ', or a name given in "variables", "data" or "definitions"';
  if (Object.hasOwn(FUNCTIONS, name)) advice = `call the function as ${name}(…)`;
  else if (name === 'T') advice = "a transpose is written A'";
  else if (name === 'I') advice = 'the identity is eye(n)';
  else if (name === 'e') advice = 'write exp(…)';
  else if (/^(nan|inf|infinity)$/i.test(name)) advice = 'numbers must be finite';
  throw new ExpressionError(`unknown name ${quoted(name)}; ${advice}`);
}

function unknownFunction(name: string, scope: Scope): never {
  if (scope.names.has(name)) {
    throw new ExpressionError(`${name} is no function; index it as ${name}[0], from 0, or multiply with *`);
  }
  const known = Object.keys(FUNCTIONS);
  const kinked = /^(max|min|maximum|minimum|sign|floor|ceil|round)$/.test(name);
  const advice = kinked ? 'it is not smooth, so state it with constraints' : suggestion(name, known);
  throw new ExpressionError(`unknown function ${quoted(name)}; ${advice}`);
}

function call({ name, operands }: Of<'call'>, scope: Scope): Node {
  const meant = Object.hasOwn(ALIASES, name) ? ALIASES[name] : name;
  if (!Object.hasOwn(FUNCTIONS, meant)) unknownFunction(name, scope);
  const [least, most] = FUNCTIONS[meant].operands;
  if (operands.length < least || operands.length > most) {
    const range = least === most ? '' : `${least} or `;
    const wanted = most === Infinity ? `${range}more arguments` : range + plural(most, 'argument');
    throw new ExpressionError(`${name} takes ${wanted}, not ${operands.length}`);
  }
  const [, order] = operands;
  const frobenius = meant === 'norm' && (order?.kind === 'word' || order?.kind === 'name') && order.name === 'fro';
  return FUNCTIONS[meant].build(operands.slice(0, frobenius ? 1 : undefined).map((operand) => build(operand, scope)));
}

function index({ operand, subscripts }: Of<'index'>, scope: Scope): Node {
  const whole = (syntax: Syntax): number => wholeNumberIn(build(syntax, scope), 'an index');
  const select = (subscript: Subscript): Selection =>
    'single' in subscript ? whole(subscript.single) : subscript.range.map((bound) => bound && whole(bound));
  // A[i][j] is A[i, j].
  if (operand.kind === 'index' && operand.subscripts.length === 1 && subscripts.length === 1) {
    const [a, first] = [build(operand.operand, scope), select(operand.subscripts[0])];
    const second = select(subscripts[0]);
    return typeof first === 'number' && a.columns > 1 && a.rows > 1
      ? indexed(a, [first, second])
      : indexed(indexed(a, [first]), [second]);
  }
  return indexed(build(operand, scope), subscripts.map(select));
}

/** `[a, b; c, d]` as in MATLAB. Without semicolons as in JSON: `[a, b]` is a column, and `[[a, b], [c, d]]` has two rows. */
function matrix({ rows }: Of<'matrix'>, scope: Scope): Node {
  const parts = rows.map((row) => row.map((entry) => build(entry, scope)));
  if (rows.length > 1) return stacked(parts.map(sideBySide));
  if (rows[0].every(({ kind }) => kind === 'matrix')) return stacked(parts[0].map(transposed));
  if (parts[0].every(({ size }) => size === 1)) return stacked(parts[0]);
  throw new ExpressionError('[a, b] lists numbers; join matrices with hstack or vstack');
}

function build(syntax: Syntax, scope: Scope): Node {
  return located(syntax.at, () => {
    switch (syntax.kind) {
      case 'number':
        return scope.graph.number(syntax.value);
      case 'name':
        return lookUp(syntax.name, scope);
      case 'word':
        throw new ExpressionError(`unexpected ${quoted(syntax.name)}; the only word is 'fro', in norm(A, 'fro')`);
      case 'negate':
        return scaled(-1, build(syntax.operand, scope));
      case 'transpose':
        return transposed(build(syntax.operand, scope));
      case 'chain':
        return syntax.links.reduce(
          (left, { operator, operand, at }) => located(at, () => OPERATORS[operator](left, build(operand, scope))),
          build(syntax.first, scope),
        );
      case 'call':
        return call(syntax, scope);
      case 'index':
        return index(syntax, scope);
      case 'matrix':
        return matrix(syntax, scope);
    }
  });
}

export function buildValue(text: string, scope: Scope): Node {
  const { first, links } = parse(text);
  if (links.length > 0) throw new ExpressionError('only a constraint may compare', links[0].at);
  return build(first, scope);
}

/** The matrices whose entries must not be negative, or with `==` be zero: one for each comparison, or the expression itself if it has none. */
export function buildConstraint(text: string, scope: Scope): { nodes: Node[]; operator?: string } {
  const { first, links } = parse(text);
  const sides = [first, ...links.map(({ operand }) => operand)].map((side) => build(side, scope));
  if (links.length === 0) return { nodes: sides };
  const nodes = links.map(({ operator, at }, k) => {
    if (operator !== links[0].operator) throw new ExpressionError('a chain of comparisons must point one way', at);
    const [larger, smaller] = operator === '<=' ? [sides[k + 1], sides[k]] : [sides[k], sides[k + 1]];
    return located(at, () => signedSum(larger, -1, smaller));
  });
  return { nodes, operator: links[0].operator };
}
