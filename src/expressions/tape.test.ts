import fc from 'fast-check';
import { expect, test } from 'vitest';
import { defineProblem } from '../problems/define.ts';

const formula = fc.letrec((tie) => ({
  any: fc.oneof(
    { maxDepth: 4 },
    fc.constantFrom('x[0]', 'x[1]', 'x[2]', '0.7', 'sum(x[0:2])', 'sumsq([2, 3, 5] .* x)'),
    fc.tuple(tie('any'), fc.constantFrom('+', '-', '*', '* 3 +'), tie('any')).map((parts) => `(${parts.join(' ')})`),
    fc.tuple(fc.constantFrom('sin', 'atan', 'softplus'), tie('any')).map(([name, a]) => `${name}(${a})`),
    tie('any').map((a) => `x[1] / (1 + (${a})^2)`),
  ),
})).any;

// A function in code keeps a problem off the tape, and this one adds nothing to it.
const nothing = { value: () => 1, gradient: () => [0, 0, 0], hessian: () => [0, 0, 0] };

test('formulas that are written number by number have the values and derivatives of the general sweeps', () => {
  const [x, v] = [Float64Array.of(0.3, -1.1, 0.8), Float64Array.of(1, 0.5, -2)];
  const near = (values) => [...values].map((value) => expect.closeTo(value, 9 - Math.log10(1 + Math.abs(value))));
  const property = fc.property(formula, formula, formula, (f, g, h) => {
    const [objective, constraints] = [`x[0] + ${f}`, [`x[1] + ${g}`, h]];
    const at = (...more) =>
      defineProblem({
        manifold: { kind: 'euclidean', n: 3 },
        objective,
        constraints: [...constraints, ...more],
      }).evaluate(x);
    const [taped, general] = [at(), at(nothing)];
    const [y, padded] = [Float64Array.of(2, -3), Float64Array.of(2, -3, 0)];
    expect([taped.objective, ...taped.constraints, 1]).toEqual([general.objective, ...general.constraints]);
    expect([...taped.objectiveGradient()]).toEqual(near(general.objectiveGradient()));
    expect([...taped.jacobian(v), 0]).toEqual(near(general.jacobian(v)));
    expect([...taped.jacobianTranspose(y)]).toEqual(near(general.jacobianTranspose(padded)));
    expect([...taped.lagrangianHessian(y)(v)]).toEqual(near(general.lagrangianHessian(padded)(v)));
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});
