// Measures `falsify --problem` on problems with a violation hidden at a random place, on their healthy twins,
// and on healthy problems on the manifolds that are not compact.
import {
  DEFAULT_SECONDS,
  DEFAULT_STARTS,
  PROBLEM_ASSUMPTIONS,
  ProblemSearch,
} from '../../../properties/falsify/problem/search.ts';
import { seedOf } from '../../../properties/cases/sampling.ts';
import { readProblem } from '../../../src/problems/compile.ts';
import { manifoldName } from '../../../src/registry/index.ts';
import { HEALTHY_FAMILIES, healthyProblem, type HealthyKind } from './healthy-problems.ts';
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

export function searchHealthy(kind: HealthyKind, seed: number, starts?: number): ProblemSearch {
  const { json, violates } = healthyProblem(kind, seedOf(kind, seed));
  const names = PROBLEM_ASSUMPTIONS.filter((name) => !violates.includes(name));
  const search = new ProblemSearch(readProblem(json, kind), { consequences: false, names });
  workByDefault(search, starts);
  return search;
}

export async function hiddenViolations({ seed, seeds }: { seed: number; seeds: number }): Promise<boolean> {
  const all = Array.from({ length: seeds }, (_, k) => seed + k);
  const remarks: string[] = [];
  const remark = (what: string, own: number, name: string, { problem }: ProblemSearch): number =>
    remarks.push(`${what}, seed ${own}: ${name}, on ${manifoldName(problem.manifold)}`);
  const totals = { planted: 0, found: 0, healthy: 0, accused: 0, suspected: 0 };

  /** Two cells: the healthy problems that are accused, and those that are only suspected. */
  function alarms(name: string, searchAt: (seed: number) => ProblemSearch): string {
    const counts = { accused: 0, suspected: 0 };
    for (const own of all) {
      const search = searchAt(own);
      totals.healthy++;
      if (search.findings.size === 0) continue;
      const kind = search.violated.length > 0 ? 'accused' : 'suspected';
      counts[kind]++;
      totals[kind]++;
      remark(`Falsely ${kind} of ${[...search.findings.keys()].join(', ')}`, own, name, search);
    }
    return `${counts.accused} | ${counts.suspected}`;
  }

  console.log(`| hidden | assumption | shown, of ${seeds} | only suspected | twins accused | twins suspected |`);
  console.log('| --- | --- | --- | --- | --- | --- |');
  for (const plant of PLANTS) {
    let [shown, suspected] = [0, 0];
    for (const own of all) {
      const search = searchPlanted(plant, own, false);
      if (search.violated.length > 0) shown++;
      else if (search.findings.size > 0) suspected++;
      else remark('Missed', own, plant.name, search);
    }
    if (!plant.isOnlySuspected) [totals.planted, totals.found] = [totals.planted + seeds, totals.found + shown];
    const twins = alarms(plant.name, (own) => searchPlanted(plant, own, true));
    console.log(`| ${plant.name} | ${plant.assumption} | ${shown} | ${suspected} | ${twins} |`);
  }
  console.log(`\n| healthy, on | accused, of ${seeds} | suspected |\n| --- | --- | --- |`);
  for (const kind of Object.keys(HEALTHY_FAMILIES) as HealthyKind[])
    console.log(`| ${kind} | ${alarms('a healthy problem', (own) => searchHealthy(kind, own))} |`);

  const { planted, found, healthy, accused, suspected } = totals;
  const summary = `Showed ${found} of ${planted} violations that have a witness. Of ${healthy} healthy problems, accused ${accused} and suspected ${suspected}.\n`;
  console.log(['', ...remarks, summary].join('\n'));
  return found >= TARGET * planted && accused === 0;
}
