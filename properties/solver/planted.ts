// A generated problem for any solver, as plain data, and the request that it stands for.
import { z } from 'zod';
import { requireLength } from '../../src/formats/numbers.ts';
import { requireIndices } from '../../src/formats/problem.ts';
import { ambientSize } from '../../src/registry/index.ts';
import { manifoldSchema } from '../../src/formats/manifold.ts';
import { positive, requirePoint, vector } from '../cases/schemas.ts';
import type { ACCEPTS, SolverProblem } from '../subject/solver.ts';
import { codeOf, formulaSchema, type Formula } from './formula.ts';

const bounds = z.array(z.number().nullable()).optional();

export const formulaProblemSchema = z
  .object({
    manifold: manifoldSchema,
    objective: formulaSchema,
    constraints: z.array(formulaSchema).default([]),
    lower: bounds,
    upper: bounds,
  })
  .superRefine(({ manifold, objective, constraints, lower, upper }, context) => {
    const size = ambientSize(manifold);
    [objective, ...constraints].forEach(({ polynomial, composed }, k) => {
      const path = k === 0 ? ['objective'] : ['constraints', k - 1];
      requireIndices(context, [...path, 'polynomial'], polynomial, size);
      requireIndices(context, [...path, 'composed', 'inner'], composed?.inner ?? [], size);
    });
    for (const [name, list] of Object.entries({ lower, upper })) requireLength(context, [name], list as number[], size);
  });

export type FormulaProblem = z.output<typeof formulaProblemSchema>;

export const plantedSchema = z
  .object({
    problem: formulaProblemSchema,
    /** The start. */
    x: vector,
    tolerance: positive,
    maxIterations: z.int().positive(),
    /** Which polynomials are sent as callbacks. */
    callbacks: z.enum(['none', 'objective', 'all']),
    /** What is known by construction. Unless it is `unbounded`, f has a lower bound on the feasible set. */
    truth: z.enum(['solvable', 'infeasible', 'unbounded']),
    /** Of a solvable problem: a KKT point, which may be one of several. */
    solution: vector.optional(),
    /** It is convex and well conditioned or, on a curved manifold, is so in a region that holds the start. */
    mustSolve: z.boolean(),
    /** What is special about it, for the count of how often a solver gives up. */
    classes: z.array(z.string()),
  })
  .superRefine(({ problem, x, solution }, context) => {
    requirePoint(context, problem.manifold, x);
    requireLength(context, ['solution'], solution, x.length);
  });

export type Planted = z.output<typeof plantedSchema>;

/** What a solver has declared that it takes. */
export type Abilities = Record<(typeof ACCEPTS)[number] | 'inequalities', boolean>;

export function needsOf({ problem: { objective, constraints, lower, upper }, x, truth }: Planted): (keyof Abilities)[] {
  const inequalities = constraints.filter(({ equality }) => !equality);
  const needs: Abilities = {
    inequalities: inequalities.length > 0,
    equalities: inequalities.length < constraints.length,
    bounds: Boolean(lower ?? upper),
    anyStart: truth === 'infeasible' || inequalities.some((g) => !(codeOf(g).value(x) > 0)),
    callbacks: [objective, ...constraints].some(({ composed }) => composed),
  };
  return (Object.keys(needs) as (keyof Abilities)[]).filter((name) => needs[name]);
}

/** The problem as a solver is sent it. */
export function solverProblemOf({ problem, callbacks }: Pick<Planted, 'problem' | 'callbacks'>): SolverProblem {
  const sent = (f: Formula, k: number) => ({
    ...(f.composed || callbacks === 'all' || (callbacks === 'objective' && k === 0)
      ? { callback: k }
      : { polynomial: f.polynomial }),
    ...(f.equality && { equality: true }),
    ...codeOf(f),
  });
  const [objective, ...constraints] = [problem.objective, ...problem.constraints].map(sent);
  return { format: 'riptrm-problem/1', ...problem, objective, constraints };
}
