// What a name or a function's name stands for, and what was probably meant by one that is unknown.
import { likelyMeant, quoted, suggestion } from '../formats/spelling.ts';
import { ExpressionError } from './expression-error.ts';
import { ALIASES, FUNCTIONS } from './functions.ts';
import type { Graph } from './graph.ts';
import { SOURCES, type Loop, type Value } from './loops.ts';

export interface Scope {
  readonly graph: Graph;
  readonly names: ReadonlyMap<string, Value>;
}

const CONSTANTS = new Map(Object.entries({ pi: Math.PI, π: Math.PI }));

export function lookUp(name: string, { graph, names }: Scope, { variables }: Loop): Value {
  const constant = CONSTANTS.get(name);
  const value = variables.get(name) ?? names.get(name) ?? (constant === undefined ? undefined : graph.number(constant));
  if (value) return value;
  const known = [...variables.keys(), ...names.keys()];
  let advice = suggestion(name, known);
  if (!likelyMeant(name, known)) advice += ', or a name given in "variables", "data" or "definitions"';
  if (Object.hasOwn(FUNCTIONS, name)) advice = `call the function as ${name}(…)`;
  else if (name === 'T') advice = "a transpose is written A'";
  else if (name === 'I') advice = 'the identity is eye(n)';
  else if (name === 'e') advice = 'write exp(…)';
  else if (/^[ijk]$/.test(name)) advice = `bind it with a loop, as in sum(… for ${name} in range(n))`;
  else if (/^(nan|inf|infinity)$/i.test(name)) advice = 'numbers must be finite';
  throw new ExpressionError(`unknown name ${quoted(name)}; ${advice}`);
}

/** The key in FUNCTIONS, or `len`. */
export function functionNamed(name: string, { names }: Scope, { variables }: Loop): string {
  const meant = Object.hasOwn(ALIASES, name) ? ALIASES[name] : name;
  if (Object.hasOwn(FUNCTIONS, meant) || meant === 'len') return meant;
  if (names.has(name) || variables.has(name)) {
    throw new ExpressionError(`${name} is no function; index it as ${name}[0], from 0, or multiply with *`);
  }
  if (Object.hasOwn(SOURCES, name)) throw new ExpressionError(`${name} stands only in a loop, after "in"`);
  const kinked = /^(max|min|maximum|minimum|sign|floor|ceil|round)$/.test(name);
  const known = [...Object.keys(FUNCTIONS), ...Object.keys(SOURCES), 'len'];
  const advice = kinked ? 'it is not smooth, so state it with constraints' : suggestion(name, known);
  throw new ExpressionError(`unknown function ${quoted(name)}; ${advice}`);
}
