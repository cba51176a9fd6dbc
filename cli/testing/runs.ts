import { builtIn } from '../../properties/subject/built-in.ts';
import type { PolynomialProblem } from '../../src/formats/problem.ts';
import { completeOptions } from '../../src/solver/options.ts';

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
