// The problem and the answer that a counterexample shows, as the files that `solve` and `certify` read.
import { z } from 'zod';
import { vector } from '../../properties/cases/schemas.ts';
import { COUNTEREXAMPLE_FORMAT } from '../../properties/runner/format.ts';
import { formulaText, type Formula } from '../../properties/solver/formula.ts';
import { formulaProblemSchema, type Planted } from '../../properties/solver/planted.ts';
import { validate } from '../../src/formats/input-error.ts';
import { PROBLEM_FORMAT } from '../../src/formats/problem-file.ts';
import type { Polynomial } from '../../src/formats/problem.ts';
import { isRecord } from '../../src/formats/strict.ts';
import { boundsAsConstraints } from '../../src/functions/polynomial.ts';
import { factorsOf } from '../../src/registry/index.ts';

const isCounterexample = (json: unknown): boolean => isRecord(json) && json.format === COUNTEREXAMPLE_FORMAT;

/** The JSON of a problem file. Bounds become constraints, after the others. */
export function problemFileOf({ problem, x }: Pick<Planted, 'problem' | 'x'>): object {
  const { manifold, objective, constraints } = problem;
  const factors = factorsOf(manifold);
  const variables = factors.map((_, k) => (factors.length === 1 ? 'x' : `x${k}`));
  const coordinates = factors.flatMap(({ size }, k) =>
    Array.from({ length: size }, (_, i) => `vec(${variables[k]})[${i}]`),
  );
  const write = (terms: Polynomial): string =>
    terms.map(([a, ...indices]) => [`(${a})`, ...indices.map((k) => coordinates[k])].join(' * ')).join(' + ') || '0';
  const stated = (f: Formula) => (f.composed ? { expression: formulaText(f, write, ' * '), equality: f.equality } : f);
  const all = [...constraints.map(stated), ...boundsAsConstraints(problem)];
  const file = { format: PROBLEM_FORMAT, manifold, objective: stated(objective), constraints: all, start: { x } };
  const isNamed = [objective, ...constraints].some(({ composed }) => composed);
  return JSON.parse(JSON.stringify({ ...file, variables: isNamed ? variables : undefined }));
}

const posedSchema = z.object({ input: z.object({ problem: formulaProblemSchema, x: vector }) });
const answeredSchema = z.object({ input: z.object({ answer: z.object({ x: vector }) }) });

/** Any other JSON is left as it is. */
export const savedProblem = (json: unknown, place: string): unknown =>
  isCounterexample(json) ? problemFileOf(validate(posedSchema, json, place).input) : json;

/** The point that the subject returned. */
export const savedPoint = (json: unknown, place: string): unknown =>
  isCounterexample(json) ? validate(answeredSchema, json, place).input.answer : json;
