import { assembleSubject, builtIn } from '../../../properties/subject/built-in.ts';
import type { PolynomialProblem } from '../../../src/formats/problem.ts';
import { completeOptions } from '../../../src/riptrm/options.ts';

/** Minimises x0 + x1 on the circle, with x0 ≥ −0.6. */
const problem = {
  format: 'riptrm-problem/1',
  manifold: { kind: 'sphere', n: 2 },
  objective: {
    polynomial: [
      [1, 0],
      [1, 1],
    ],
  },
  constraints: [{ polynomial: [[1, 0], [0.6]] }],
} satisfies PolynomialProblem;

/** A correct run of the built-in solver, as the objects of a trace's lines. */
export function recordedRun() {
  const options = completeOptions({ step: 'tcg', tolerance: 1e-6 }, 0.25);
  const { x, y, status, trace } = builtIn.solve({ problem, x: [0.6, -0.8], y: [1], options });
  return {
    header: { format: 'riptrm-trace/1', problem, options },
    records: trace,
    ending: { result: { x: [...x], y: [...y], status } },
  };
}

/** The trace of that run. If `spoilt` is given, that record has a negative multiplier. */
export function traceText(spoilt?: number): string {
  const { header, records, ending } = recordedRun();
  const written = records.map((record, k) => (k === spoilt ? { ...record, y: [-1] } : record));
  return [header, ...written, ending].map((line) => `${JSON.stringify(line)}\n`).join('');
}

/** Starts on three curved manifolds, each with a first entry above 0.5. */
const STARTS = {
  sphere: [{ kind: 'sphere', n: 4 }, [0.8, 0, 0.6, 0]],
  spd: [{ kind: 'spd', n: 2 }, [2, 0.5, 0.5, 1]],
  grassmann: [{ kind: 'grassmann', n: 4, p: 1 }, [0.8, 0, 0.6, 0]],
};

/** The trace of a run on a quadratic, with x₀² ≥ 0.25 active at its end, by a solver with these parts. */
export function curvedTraceText(kind, settings, parts = {}): string {
  const [manifold, x] = STARTS[kind];
  const bowl = [3, 1, 1, 2].map((weight, k) => [weight, k, k]);
  const objective = kind === 'spd' ? [...bowl, [-4, 3]] : [...bowl, [1, 1, 2], [1, 0, 3]];
  const posed = {
    ...problem,
    manifold,
    objective: { polynomial: objective },
    constraints: [{ polynomial: [[1, 0, 0], [-0.25]] }],
  };
  const options = completeOptions({ tolerance: 1e-6, maxIterations: 100, ...settings }, 0.25);
  const { trace, ...end } = assembleSubject(parts).solve({ problem: posed, x, y: [1], options });
  const ending = { result: { x: [...end.x], y: [...end.y], status: end.status } };
  return [{ format: 'riptrm-trace/1', problem: posed, options }, ...trace, ending]
    .map((line) => `${JSON.stringify(line)}\n`)
    .join('');
}
