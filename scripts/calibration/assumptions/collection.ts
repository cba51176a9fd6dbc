// tsx scripts/calibration/assumptions/collection.ts FILE [STARTS] [PATTERN]: the search of `falsify --problem` on
// each problem of a list of { name, problem } whose name matches.
import { readJsonFile } from '../../../cli/input/text-file.ts';
import { ProblemSearch } from '../../../properties/falsify/problem/search.ts';
import { checkOf } from '../../../properties/falsify/result.ts';
import { readProblem } from '../../../src/problems/compile.ts';
import { workByDefault } from './index.ts';

const [path, starts, pattern = ''] = process.argv.slice(2);
for (const { name, problem } of readJsonFile(path) as { name: string; problem: unknown }[]) {
  if (!new RegExp(pattern).test(name)) continue;
  const search = new ProblemSearch(readProblem(problem, name));
  const seconds = workByDefault(search, Number(starts) || undefined);
  console.log(
    `${name}: ${search.effort.starts} starts, ${seconds.toFixed(1)} s, ${Object.keys(search.reasons).length} hold`,
  );
  for (const assumption of search.findings.keys()) {
    const { point = [], witness, reached, conclusion } = checkOf(search.resultOf(assumption));
    const where = point.map((entry) => Number(entry.toPrecision(6))).join(', ');
    console.log(
      `  ${assumption}${reached ? ', reached,' : ''} at (${where}). ${witness} ${conclusion?.fails ? `It fails: ${conclusion.measured}` : ''}`,
    );
  }
}
