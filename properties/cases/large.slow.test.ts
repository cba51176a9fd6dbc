// A fault that shows only above some size is found by a default run.
import { expect, it } from 'vitest';
import { scale } from '../../src/linalg/vector.ts';
import { MANIFOLD_KINDS } from '../../src/manifolds/index.ts';
import { verify } from '../runner/verify.ts';
import { builtIn } from '../subject/built-in.ts';

const failures = async (subject, law) =>
  (await verify({ ...builtIn, ...subject }, { only: [law] })).results[0].variants.filter(({ failure }) => failure);

it('finds a Hessian that is 0 above 60 coordinates, on every kind of manifold', async () => {
  const hessian = (request) => scale(Number(request.x.length <= 60), builtIn.hessian(request));
  const found = await failures({ hessian }, 'geometry/hessian');
  expect(found.map(({ variant }) => variant).sort()).toEqual([...MANIFOLD_KINDS].sort());
});

it('shrinks a large case to a size at which the fault still shows', async () => {
  const sizes = [];
  const inner = (request) => (sizes.push(request.x.length), request.x.length > 12 ? 0 : builtIn.inner(request));
  const describe = () => ({ ...builtIn.describe(), manifolds: ['sphere'] });
  const [{ failure }] = await failures({ inner, describe }, 'geometry/metric');
  expect([Math.max(...sizes), failure.case.x.length]).toEqual([101, 16]);
});

it('finds a step that is too long above 60 dimensions, of every kind', async () => {
  const step = (request) => (request.c.length > 60 ? request.c.map(() => request.radius) : builtIn.step(request));
  expect((await failures({ step }, 'step/radius')).map(({ variant }) => variant).sort()).toEqual([
    'cauchy',
    'eigen',
    'exact',
    'tcg',
  ]);
});

it('finds a run that is wrong above 60 coordinates, on every kind of manifold', async () => {
  const solve = (request) =>
    builtIn.solve(
      request.x.length > 60
        ? { ...request, options: { ...request.options, radius0: request.options.radius0 / 2 } }
        : request,
    );
  const found = await failures({ solve }, 'iteration/start');
  expect(found.map(({ variant }) => variant).sort()).toEqual([...MANIFOLD_KINDS].sort());
});
