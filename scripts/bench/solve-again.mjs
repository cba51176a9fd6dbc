// solve-again.mjs FILE SECONDS: solves a problem file with the built package over and over, and writes each solve's time.
import { readFileSync } from 'node:fs';
import { performance } from 'node:perf_hooks';
import { compileProblem, solve } from '../../dist/src/index.js';

const [path, budget] = process.argv.slice(2);
const json = JSON.parse(readFileSync(path, 'utf8'));
const [problem, times] = [compileProblem(json, path), []];
for (let total = 0; times.length < 3 || total < Number(budget); total += times.at(-1)) {
  const began = performance.now();
  const { status, reason } = await solve(problem, { start: json.start });
  if (status !== 'converged') throw new Error(`${path}: ${reason}`);
  times.push((performance.now() - began) / 1000);
}
console.log(JSON.stringify(times));
