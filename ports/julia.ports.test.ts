import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { shellWord } from '../cli/shell.ts';
import { EXECUTABLE, riptrm } from '../scripts/testing/cli/executable.ts';
import { openPort } from './process-subject.ts';
import { JULIA, portFile, scratchFolder, succeeds } from './testing/programs.ts';
import { verify } from './testing/verify.ts';

const FEW = ['--runs', '50', '--jobs', '1'];

function starter(...flags) {
  const folder = join(scratchFolder(), "Ann's port");
  expect(riptrm(['init', 'julia', folder, ...flags]).status).toBe(0);
  return folder;
}

const running = (folder, name) => `${JULIA} ${shellWord(join(folder, name))}`;

function script(folder, text) {
  writeFileSync(join(folder, 'script.jl'), `include("Riptrm/Riptrm.jl")\nusing .Riptrm\n${text}`);
  return running(folder, 'script.jl');
}

test('the starter passes, as a manifold, a step and a barrier', () => {
  const { status, text, ids } = verify(running(starter(), 'port.jl'), ...FEW);
  expect(status, text).toBe(0);
  const laws = ['geometry/hessian', 'step/cauchy-point', 'barrier/dual-step', 'barrier/clipping'];
  expect(ids('pass')).toEqual(expect.arrayContaining(laws));
});

test("the starter for a manifold and a function of one's own passes", () => {
  const required = ['derivative/', 'geometry/vector-transport'].flatMap((law) => ['--require', law]);
  const { status, text } = verify(running(starter('--own'), 'port.jl'), ...FEW, ...required);
  expect(status, text).toBe(0);
});

test("a solver on a manifold of one's own gets its operations, in the shape of its points", async () => {
  const port = openPort(
    script(
      starter(),
      `plane = OwnManifold("plane", [zeros(2, 2)]; inner=(x, u, v) -> x[1, 2], project=(x, a) -> a, retract=(x, v) -> x + v')
      solve(problem, x, y, options, record) = (
        x=problem.manifold.retract(x, problem.objective.gradient(x)), status=:limit, value=problem.manifold.inner(x, x, x))
      serve("mine"; own=plane, solve, accepts=[])`,
    ),
  );
  onTestFinished(() => port.close());
  const problem = { manifold: { kind: 'own', name: 'plane' }, objective: { polynomial: [[10, 1]] }, constraints: [] };
  const result = await port.solve({ problem, x: [1, 2, 3, 4], y: [], options: { maxIterations: 1 } });
  expect(result).toEqual({ x: [1, 2, 13, 4], status: 'limit', value: 2 });
});

test('a point may be any struct, and a name any text', async () => {
  const name = 'é "∞" 𝔹';
  const port = openPort(
    script(
      starter(),
      `struct Pose; frame::Matrix{ComplexF64}; rest::Tuple{Float32,Vector{Int}}; size::Int; end
      point = (pose=Pose([1 2im; 3 4], (5, Int[]), 7), list=[[6], [7, 8]])
      inner(x, u, v) = imag(x.pose.frame[1, 2]) + 10x.pose.size + 100x.list[2][1]
      serve("mine"; own=OwnManifold(${JSON.stringify(name)}, [point]; inner, project=(x, a) -> a, retract=(x, v) -> (; x.pose, list=[1])))`,
    ),
  );
  onTestFinished(() => port.close());
  const [manifold, x] = [{ kind: 'own', name }, [1, 0, 0, 2, 3, 0, 4, 0, 5, 6, 7, 8]];
  expect(await port.describe()).toMatchObject({ ownManifolds: [{ name, points: [x] }], timeouts: { request: 70 } });
  expect(await port.inner({ manifold, x, u: x, v: x })).toBe(772);
  const a = x.map((_, k) => k / 2);
  expect(await port.project({ manifold, x, a })).toEqual(a);
  await expect(port.retract({ manifold, x, v: x })).rejects.toThrow(/expected the size \(2,\) of the first point/);
});

test('a trace with a declared rule is audited', () => {
  const folder = starter();
  const command = script(
    folder,
    `problem = (format="riptrm-problem/1", manifold=(kind="euclidean", n=1), objective=(; polynomial=[[1, 0, 0]]), constraints=[])
    trace = Riptrm.trace(joinpath(@__DIR__, "run.jsonl"), problem, (; step=:other); own_rules=[:radius])
    trace.record(radius=1, x=[4], d=[-1], trial=[3])
    trace.record(0, 3, [3], [], [-3], [0])
    trace.finish([0], [], :converged)`,
  );
  expect(spawnSync(command, { shell: true }).status).toBe(0);
  const { status, stdout } = riptrm(['audit', join(folder, 'run.jsonl'), '--verbose']);
  expect(status, stdout).toBe(0);
  expect(stdout).toMatch(/iteration\/radius-holds +pass/);
});

test('one call gives a test for each law, with its finding, or says what is missing', () => {
  const folder = starter();
  const change = (name, from, to) =>
    writeFileSync(join(folder, name), readFileSync(join(folder, name), 'utf8').replace(from, to));
  change('port.jl', 'n - 1', 'n');
  change('port.jl', '-c / slope', 'c / slope');
  const laws = '["geometry/dimension", "geometry/metric", "geometry/exp", "step/cauchy-point"]';
  const known = 'known_failures=Dict("step/cauchy-point" => "uphill")';
  change('test_port.jl', '"port.jl"))', `"port.jl"); only=${laws}, ${known}, runs=5, seed=1, flags=["--jobs", 1])`);
  const run = (RIPTRM) =>
    spawnSync(running(folder, 'test_port.jl'), {
      shell: true,
      cwd: folder,
      env: { ...process.env, RIPTRM },
      encoding: 'utf8',
    });

  const { status, stdout } = run(EXECUTABLE.map(shellWord).join(' '));
  expect(status).toBe(1);
  expect(stdout).toMatch(/on sphere[^]*replay[^]*geometry\/dimension: Test Failed/);
  expect(stdout).toMatch(/Pass +Fail +Broken +Total.*\nriptrm +\| +1 +1 +2 +4 /);
  expect(run('false').stdout).toContain('riptrm verify gave no report');
});

// These need the libraries in Julia's active project, which JULIA_PROJECT may name.
describe.skipIf(!succeeds(`${JULIA} -e 'exit(any(isnothing, Base.find_package.(["Manifolds", "Manopt"])))'`))(
  'the libraries',
  () => {
    const PATIENT = ['--jobs', '1', '--start-timeout', '900'];

    test("Manifolds.jl's gradient is wrong on the hyperboloid, and right on rotations", () => {
      const command = `${JULIA} ${portFile('testing/catalogues/all_manifolds.jl')} '^(Hyperbolic|Rotations)$'`;
      const { failures } = verify(command, ...PATIENT, '--only', 'geometry/gradient', '--runs', '50');
      expect(failures).toEqual([expect.stringMatching(/^geometry\/gradient Hyperbolic/)]);
    });

    test("Manopt.jl's truncated CG passes with a preconditioner", () => {
      const command = `${JULIA} ${portFile('julia/manopt_port.jl')} truncated_conjugate_gradient_descent`;
      expect(verify(command, ...PATIENT, '--only', 'step/preconditioned').ids('pass')).toHaveLength(2);
    });
  },
);
