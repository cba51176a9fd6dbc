// The method with this folder's model, steps and test of curvature plugged in. It is what the package exports.
import { createManifold } from '../manifolds/index.ts';
import type { Iteration } from '../riptrm/inner-iteration.ts';
import type { Iterate } from '../riptrm/iterate.ts';
import { resolveOptions, type SolverOptions } from '../riptrm/options.ts';
import { iterateMethod, PAPER, type Method, type Solution, type Start } from '../riptrm/outer-iteration.ts';
import type { Evaluation, Problem } from '../riptrm/problem.ts';
import { meetsFirstOrder, meetsSecondOrder, type StoppingTest } from '../riptrm/stopping.ts';
import { fastModel, hessianAt, type FastModel } from './model.ts';
import { factorises, STEPS } from './steps.ts';

/** Parts of the method that can be replaced. By default the manifold is the problem's, and `options.step` names the step. */
export type Parts = Partial<Omit<Method, 'problem' | 'options'>>;

/** The stopping condition on curvature, by Lanczos unless H is small or the step factorises it anyway. */
export const meetsCurvature: StoppingTest = (candidate, mu, { secondOrder, curvatureForcing, step }) => {
  if (!secondOrder) return true;
  const { spectrum, matrixFree } = hessianAt(candidate);
  const allowed = curvatureForcing * mu;
  return matrixFree && !factorises(step)
    ? !matrixFree.hasCurvatureBelow(-allowed)
    : meetsSecondOrder(spectrum(), allowed);
};

/** A model and a stopping test for one run. The test tells the next model that it has failed on curvature. */
function fastParts(): Pick<Method, 'model' | 'stops'> {
  let last: { iterate: Iterate; mu: number; model: FastModel } | undefined;
  /** The last trial point that failed so, and the point that its step began at. The run is at one of them. */
  let failedAt: (Evaluation | undefined)[] = [];
  return {
    model(iterate, mu): FastModel {
      if (last?.iterate !== iterate || last.mu !== mu) last = { iterate, mu, model: fastModel(iterate, mu) };
      return { ...last.model, curvatureFailed: failedAt.includes(iterate.values) };
    },
    stops(candidate, mu, options) {
      if (!meetsFirstOrder(candidate, mu, options)) return false;
      failedAt = meetsCurvature(candidate, mu, options) ? [] : [last?.iterate.values, candidate.values];
      return failedAt.length === 0;
    },
  };
}

/** RIPTRM from a strictly feasible start, one inner iteration at a time. */
export function iterateRiptrm(
  problem: Problem,
  start: Start,
  given: Partial<SolverOptions> = {},
  parts: Parts = {},
): Generator<Iteration, Solution, void> {
  const manifold = parts.manifold ?? createManifold(problem.manifold);
  const options = resolveOptions(manifold, given);
  const replaced = Object.fromEntries(Object.entries(parts).filter(([, part]) => part !== undefined));
  return iterateMethod(
    { ...PAPER, ...fastParts(), step: STEPS[options.step], ...replaced, problem, manifold, options },
    start,
  );
}

/** Runs RIPTRM to its end, and shows each inner iteration to `observe`. */
export function riptrm(
  problem: Problem,
  start: Start,
  options: Partial<SolverOptions> = {},
  { observe, ...parts }: Parts & { readonly observe?: (iteration: Iteration) => void } = {},
): Solution {
  const run = iterateRiptrm(problem, start, options, parts);
  for (;;) {
    const next = run.next();
    if (next.done) return next.value;
    observe?.(next.value);
  }
}
