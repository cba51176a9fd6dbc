// Measures `falsify --problem` on problems with a violation hidden at a random place, and on their healthy twins.
import { DEFAULT_SECONDS, DEFAULT_STARTS, ProblemSearch } from '../../../properties/falsify/problem/search.ts';
import { seedOf } from '../../../properties/cases/sampling.ts';
import { readProblem } from '../../../src/problems/compile.ts';
import { manifoldName } from '../../../src/registry/index.ts';
import { plantedProblem, PLANTS, type Plant } from './plants.ts';

const TARGET = 0.95;

/** With the command's default limits. Returns the processor time. */
export function workByDefault(search: ProblemSearch, starts = DEFAULT_STARTS): number {
  const before = process.cpuUsage();
  const seconds = (): number => process.cpuUsage(before).user / 1e6;
  const work = search.work(starts);
  while (!work.next().done && seconds() < DEFAULT_SECONDS);
  return seconds();
}

/** On a planted problem it looks only for what was planted, which changes no draw. */
export function searchPlanted(plant: Plant, seed: number, isHealthy: boolean): ProblemSearch {
  const file = readProblem(plantedProblem(plant, seedOf(plant.name, seed), isHealthy), plant.name);
  const search = new ProblemSearch(file, { consequences: false, ...(!isHealthy && { names: [plant.assumption] }) });
  workByDefault(search);
  return search;
}

export async function hiddenViolations({ seed, seeds }: { seed: number; seeds: number }): Promise<boolean> {
  const all = Array.from({ length: seeds }, (_, k) => seed + k);
  const remarks: string[] = [];
  /** The number of seeds on which the search is wrong. */
  const errors = (plant: Plant, isHealthy: boolean): number =>
    all.filter((own) => {
      const { findings, problem } = searchPlanted(plant, own, isHealthy);
      if (findings.size > 0 !== isHealthy) return false;
      const what = isHealthy ? `Accused of ${[...findings.keys()].join(', ')}` : 'Missed';
      return remarks.push(`${what}, seed ${own}: ${plant.name}, on ${manifoldName(problem.manifold)}`);
    }).length;

  console.log(`| hidden | assumption | found, of ${seeds} | healthy twins accused |\n| --- | --- | --- | --- |`);
  let [found, accused] = [0, 0];
  for (const plant of PLANTS) {
    const [hits, alarms] = [seeds - errors(plant, false), errors(plant, true)];
    console.log(`| ${plant.name} | ${plant.assumption} | ${hits} | ${alarms} |`);
    [found, accused] = [found + hits, accused + alarms];
  }
  const total = seeds * PLANTS.length;
  console.log(
    [
      '',
      ...remarks,
      `Found ${found} of ${total} violations, and accused ${accused} of ${total} healthy problems.\n`,
    ].join('\n'),
  );
  return found >= TARGET * total && accused === 0;
}
