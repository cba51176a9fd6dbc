// Measures the searches and `audit --assumptions`. Usage: npm run measure:assumptions -- [seeds] [healthy runs]
import { table } from '../../cli/terminal.ts';
import { ASSUMPTION_NAMES } from '../../oracles/assumptions/index.ts';
import { fails } from '../../properties/falsify/example.ts';
import { falsify } from '../../properties/falsify/families/search.ts';
import { auditHealthyRun, falseAlarms } from './healthy.ts';

const [seeds = 20, runs = 2000] = process.argv.slice(2).map(Number);
const upTo = (count: number): number[] => Array.from({ length: count }, (_, k) => k + 1);

const rows = ASSUMPTION_NAMES.map((name) => {
  const searches = upTo(seeds).map((seed) => {
    const before = process.cpuUsage();
    const { example } = falsify(name, { seed });
    const { user, system } = process.cpuUsage(before);
    return { found: fails(example), seconds: (user + system) / 1e6, setup: JSON.stringify(example?.compiled.setup) };
  });
  return [
    name,
    String(searches.filter(({ found }) => found).length),
    String(new Set(searches.map(({ setup }) => setup)).size),
    Math.max(0, ...searches.map(({ seconds }) => seconds)).toFixed(1),
  ];
});
console.log(table([[`of ${seeds} seeds`, 'found', 'distinct', 'most CPU seconds'], ...rows], [1, 2, 3]));

const counts = {
  converged: 0,
  'with a false alarm': 0,
  'converged and degenerate': 0,
  'of those, reported as such': 0,
};
for (const index of upTo(runs)) {
  const audited = auditHealthyRun(index);
  const alarms = falseAlarms(audited);
  for (const { assumption, evidence } of alarms) console.log(`healthy run ${index}: ${assumption}: ${evidence}`);
  counts.converged += Number(audited.converged);
  counts['with a false alarm'] += Number(alarms.length > 0);
  if (!audited.converged || !audited.degenerate) continue;
  counts['converged and degenerate']++;
  counts['of those, reported as such'] += Number(audited.suspicions.length > alarms.length);
}
console.log(`\n${runs} healthy runs:`, counts);
