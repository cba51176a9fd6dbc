import { describe, expect, test } from 'vitest';
import { riptrm } from '../scripts/testing/cli/executable.ts';
import { OCTAVE, portFile, python, pythonWith, scratchFolder, succeeds } from './testing/programs.ts';
import { verify } from './testing/verify.ts';

const only = (...prefixes) => prefixes.flatMap((prefix) => ['--only', prefix]);
const caseOf = ({ counterexamples }, id) => counterexamples.find((found) => found.id === id);

/** Judges an adapter's truncated CG, once `removal` has taken something out of the library. */
function expectSkippedWithout(removal, adapter, reason) {
  const script = `${removal}; import ${adapter}; ${adapter}.main()`;
  const run = verify(`PYTHONPATH=${portFile('python')} ${python()} -c "${script}"`, ...only('step/tcg-beats-cauchy'));
  expect(run.ids('skip')).toEqual(['step/tcg-beats-cauchy']);
  expect(run.text).toMatch(reason);
}

describe('SciPy', () => {
  const adapter = `${python()} ${portFile('python/scipy_port.py')}`;

  test('Steihaug CG passes as tcg; the Krylov solver fails as exact, on a small hard case that replays', () => {
    const run = verify(adapter, ...only('step/tcg', 'step/exact-hard-case'));
    expect(run.status).toBe(1);
    expect(run.ids('pass')).toEqual(expect.arrayContaining(['step/tcg-beats-cauchy', 'step/tcg-conjugate']));
    expect(run.text).not.toMatch(/FAIL.*tcg/);

    const { path, saved } = caseOf(run, 'step/exact-hard-case');
    const { H, c, radius } = saved.case;
    expect(c.length).toBeLessThanOrEqual(3);
    const diagonal = H.map((row, i) => row[i]);
    expect(H).toEqual(diagonal.map((value, i) => c.map((_, j) => (i === j ? value : 0))));
    // At ν = −λmin the step is finite, and short of the boundary.
    const least = Math.min(...diagonal);
    expect(least).toBeLessThan(0);
    expect(Math.hypot(...c.map((ci, i) => ci && ci / (diagonal[i] - least)))).toBeLessThan(radius);

    expect(riptrm(['replay', path, '--port', adapter]).status).toBe(1);
    expect(riptrm(['replay', path]).stderr).toContain('with --port');
  });

  test('a private function that this version lacks is named', () => {
    const removal = 'import scipy.optimize._trustregion_ncg as module; del module.CGSteihaugSubproblem';
    expectSkippedWithout(removal, 'scipy_port', /scipy \d\S* lacks \S*CGSteihaugSubproblem, a private name/);
  });
});

test('a private function that a Pymanopt lacks is named', () => {
  const library = "SimpleNamespace(__name__='pymanopt', __version__='9.0', manifolds=None, TrustRegions=object)";
  const standIn = `import sys; from types import SimpleNamespace; sys.modules['pymanopt'] = sys.modules['pymanopt.optimizers'] = ${library}`;
  expectSkippedWithout(standIn, 'pymanopt_port', /pymanopt 9.0 lacks \S*_truncated_conjugate_gradient/);
});

const withPymanopt = pythonWith('pymanopt');

describe.skipIf(!withPymanopt)('Pymanopt', () => {
  const adapter = `${withPymanopt} ${portFile('python/pymanopt_port.py')}`;
  const secondOrder = (flags) => verify(`${adapter} ${flags}`, ...only('geometry/pullback-hessian'));

  test('its QR retraction is of first order, which the adapter declares; its polar one is of second', () => {
    expect(secondOrder('--undeclared').text).toMatch(/FAIL.*stiefel/);
    expect(secondOrder('')).toMatchObject({ status: 0, text: expect.stringMatching(/stiefel.*first order/) });
    expect(secondOrder('--retraction polar').status).toBe(0);
  });

  test.each(['pymanopt_port', 'pymanopt_solver_port'])(
    '%s loses the cubic gap by QR, and stays at a saddle',
    (name) => {
      const port = ['--port', `${withPymanopt} ${portFile(`python/${name}.py`)}`];
      const violated = ['second-order-retraction', 'eigen-decrease'].flatMap(
        (name) =>
          JSON.parse(riptrm(['falsify', name, ...port, '--out', scratchFolder(), '--json', '-']).stdout).results,
      );
      expect(violated).toMatchObject([
        {
          assumption: 'second-order-retraction',
          declared: true,
          point: [1, 0, 0, 1, 0, 0],
          conclusion: { fails: true },
        },
        { assumption: 'eigen-decrease', declared: true, where: ['tcg'], conclusion: { fails: true } },
      ]);
      for (const { counterexample } of violated) expect(riptrm(['replay', counterexample, ...port]).status).toBe(1);
      expect(riptrm(['replay', violated[0].counterexample, '--port', `${adapter} --retraction polar`]).status).toBe(0);
    },
  );

  test('its arccos distances fail, and its vector transports are not accused', () => {
    const laws = ['metric', 'projection', 'gradient', 'hessian', 'transport'].map((name) => `geometry/${name}`);
    const run = verify(adapter, ...only(...laws, 'geometry/distance'));
    expect(run.ids('pass').sort()).toEqual(laws.sort());
    expect(run.text).toMatch(/FAIL geometry\/distance on \w+ \(digits/);
  });

  test('its truncated CG gives NaN once it has solved the system exactly', () => {
    expect(verify(adapter, ...only('step/radius')).text).toMatch(/FAIL.*tcg[^]*NaN/);
  });
});

const manopt = `${OCTAVE} ${portFile('octave/manopt_port.m')}`;

// The kit takes an input without a line for one that it cannot read.
test.skipIf(!succeeds(`echo | ${manopt}`))("Manopt's geometry fails on its arccos distance and on the cut locus alone", () => {
  const run = verify(manopt, '--runs', '200');
  const failed = run.ids('fail').filter((id) => id.startsWith('geometry/'));
  expect(failed.sort(), run.text).toEqual(['geometry/distance', 'geometry/fixtures', 'geometry/log']);
  expect(run.failures).toEqual(expect.arrayContaining(['geometry/distance grassmann', 'geometry/log rotations']));
  expect(run.ids('pass')).toEqual(expect.arrayContaining(['geometry/transport', 'step/tcg-conjugate']));
});
