// Measures `falsify --problem` on problems with a violation hidden at a random place, on their healthy twins,
// and on healthy problems on the manifolds that are not compact.
import { DEFAULT_EFFORT, PROBLEM_ASSUMPTIONS, ProblemSearch } from '../../../properties/falsify/problem/search.ts';
import { seedOf } from '../../../properties/cases/sampling.ts';
import { readProblem } from '../../../src/problems/compile.ts';
import { manifoldName } from '../../../src/registry/index.ts';
import { HEALTHY_FAMILIES, healthyProblem, type HealthyKind } from './healthy-problems.ts';
import { plantedProblem, PLANTS, type Plant } from './plants.ts';

const TARGET = 0.95;

/** With the command's default limits. Returns the processor time. */
export function workByDefault(search: ProblemSearch, starts = DEFAULT_EFFORT.starts): number {
  const before = process.cpuUsage();
  const seconds = (): number => process.cpuUsage(before).user / 1e6;
  const work = search.work(starts);
  while (!work.next().done && seconds() < DEFAULT_EFFORT.seconds);
  return seconds();
}

/** On a planted problem it looks only for what was planted, which changes no draw. */
export function searchPlanted(plant: Plant, seed: number, isHealthy: boolean): ProblemSearch {
  const file = readProblem(plantedProblem(plant, seedOf(plant.name, seed), isHealthy), plant.name);
  const search = new ProblemSearch(file, { consequences: false, ...(!isHealthy && { names: [plant.assumption] }) });
  workByDefault(search);
  return search;
}

export function searchHealthy(kind: HealthyKind, seed: number, starts?: number): ProblemSearch {
  const { json, violates } = healthyProblem(kind, seedOf(kind, seed));
  const names = PROBLEM_ASSUMPTIONS.filter((name) => !violates.includes(name));
  const search = new ProblemSearch(readProblem(json, kind), { consequences: false, names });
  workByDefault(search, starts);
  return search;
}

export async function hiddenViolations({ seed, seeds }: { seed: number; seeds: number }): Promise<boolean> {
  const remarks: string[] = [];
  const totals = { planted: 0, found: 0, healthy: 0, accused: 0 };

  /** How many of the problems are called violated. A remark is made on each that should not be, or should. */
  function count(name: string, searchAt: (seed: number) => ProblemSearch, isHealthy: boolean): number {
    let violated = 0;
    for (let own = seed; own < seed + seeds; own++) {
      const { findings, file } = searchAt(own);
      if (findings.size > 0) violated++;
      const what = isHealthy ? `Falsely accused of ${[...findings.keys()].join(', ')}` : 'Missed';
      if (findings.size > 0 === isHealthy)
        remarks.push(`${what}, seed ${own}: ${name}, on ${manifoldName(file.problem.manifold)}`);
    }
    totals[isHealthy ? 'healthy' : 'planted'] += seeds;
    totals[isHealthy ? 'accused' : 'found'] += violated;
    return violated;
  }

  console.log(`| hidden | assumption | shown, of ${seeds} | twins accused |\n| --- | --- | --- | --- |`);
  for (const plant of PLANTS) {
    const shown = plant.hasNoWitness
      ? 'no witness'
      : count(plant.name, (own) => searchPlanted(plant, own, false), false);
    const twins = count(plant.name, (own) => searchPlanted(plant, own, true), true);
    console.log(`| ${plant.name} | ${plant.assumption} | ${shown} | ${twins} |`);
  }
  console.log(`\n| healthy, on | accused, of ${seeds} |\n| --- | --- |`);
  for (const kind of Object.keys(HEALTHY_FAMILIES) as HealthyKind[])
    console.log(`| ${kind} | ${count('a healthy problem', (own) => searchHealthy(kind, own), true)} |`);

  const { planted, found, healthy, accused } = totals;
  const summary = `Showed ${found} of ${planted} violations that have a witness. Of ${healthy} healthy problems, accused ${accused}.\n`;
  console.log(['', ...remarks, summary].join('\n'));
  return found >= TARGET * planted && accused === 0;
}
