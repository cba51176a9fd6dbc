import { expect, test } from 'vitest';
import { verify } from '../../../properties/runner/verify.ts';
import { builtIn } from '../../../properties/subject/built-in.ts';
import { runPanels } from './run-panels.ts';

async function failureOf(subject, law) {
  const { results } = await verify(subject, { only: [law], runs: 10 });
  return results.find(({ id }) => id === law).variants.find(({ failure }) => failure).failure;
}

const pointsOf = ({ marks }, label) => marks.find(({ legend }) => legend?.label === label).extent;

test('a false success is drawn with the planted solution, though the solver gives no iterates', async () => {
  const idle = {
    describe: () => ({ protocol: 1, name: 'idle', manifolds: ['euclidean'], steps: [], accepts: [] }),
    solve: ({ x }) => ({ status: 'converged', x }),
  };
  const failure = await failureOf(idle, 'solver/converged');
  expect(failure.path).toMatchObject({ solution: failure.input['planted solution'] });
  expect(failure.path.iterates.at(-1).x).toEqual(failure.input.answer.x);
  const panels = runPanels(failure);
  expect(panels).toHaveLength(1);
  expect(pointsOf(panels[0], 'planted solution')).not.toEqual(pointsOf(panels[0], 'end'));
});

test('a wrong rule keeps the record at which it shows', async () => {
  const hasty = {
    describe: () => ({ ...builtIn.describe(), manifolds: ['sphere'] }),
    solve: (request) => builtIn.solve({ ...request, options: { ...request.options, muFactor: 0.011 } }),
  };
  const { path, record, input } = await failureOf(hasty, 'iteration/barrier-update');
  expect(path.offending).toEqual({ record, x: input.answer[`record ${record}`].x });
});

test('the residual along a run is the one found by hand', () => {
  // Minimise x0 + x1² subject to x0 ≥ 0.
  const objective = {
    polynomial: [
      [1, 0],
      [1, 1, 1],
    ],
  };
  const problem = { manifold: { kind: 'euclidean', n: 2 }, objective, constraints: [{ polynomial: [[1, 0]] }] };
  const iterates = [
    [3, 2, 1],
    [0, 2, 4],
    [0, 0.5, 1],
  ].map(([a, b, y], record) => ({ record, x: [a, b], y: [y] }));
  const path = { iterates, solution: [0, 0], offending: { record: 1, x: [0, 2] } };
  const [plane, history] = runPanels({ input: { problem }, path });
  expect(pointsOf(plane, 'offending point')).toEqual([[0, 2]]);
  expect(pointsOf(history, 'KKT residual').map(([, residual]) => residual)).toEqual([5, 5, 1]);
  expect(pointsOf(history, 'offending step')[0][0]).toBe(1);
  expect(runPanels({ input: { problem } })).toEqual([]);
});
