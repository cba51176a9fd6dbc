import { parse } from 'node:path';
import { DEFAULT_EFFORT, PROBLEM_ASSUMPTIONS, ProblemSearch } from '../../properties/falsify/problem/search.ts';
import { checkOf, type Result } from '../../properties/falsify/result.ts';
import { ASSUMPTION_CHECK_FORMAT } from '../../src/formats/assumption-check.ts';
import { refuseEqualities } from '../../src/formats/equalities.ts';
import { InputError } from '../../src/formats/input-error.ts';
import { plural } from '../../src/formats/spelling.ts';
import { EXIT } from '../exit-status.ts';
import { readProblemFile } from '../input/problem-file.ts';
import { watchForInterruption, withPauses } from '../interruption.ts';
import { emitJson, print } from '../output.ts';
import { colours, oneLine } from '../terminal.ts';
import { report, requireAssumption, type FalsifyFlags } from './report.ts';

/** Says why the search ended early, if it did. */
async function drive(search: ProblemSearch, { budget, tries }: FalsifyFlags): Promise<string | undefined> {
  const starts = tries ?? (budget === undefined ? DEFAULT_EFFORT.starts : Infinity);
  const [signal, began, usedBefore] = [watchForInterruption(), performance.now(), process.cpuUsage()];
  let ending: string | undefined;
  function onPause(): string {
    const [of, seconds] = [starts < Infinity ? ` of ${starts}` : '', (performance.now() - began) / 1000];
    if (budget !== undefined && seconds > budget) ending = `the budget of ${budget} s was used`;
    if ((budget ?? tries) === undefined && process.cpuUsage(usedBefore).user > 1e6 * DEFAULT_EFFORT.seconds)
      ending = `it had run for ${DEFAULT_EFFORT.seconds} s; --budget gives it longer`;
    return `start ${search.effort.starts + 1}${of}, ${seconds.toFixed(0)} s: ${search.findings.size} violated`;
  }
  for await (const _ of withPauses(search.work(starts), onPause)) if (ending ?? signal.aborted) break;
  if (signal.aborted) process.exitCode = EXIT.nothingJudged;
  return signal.aborted ? 'it was interrupted' : ending;
}

export async function runFalsifyProblem(word: string | undefined, path: string, flags: FalsifyFlags): Promise<void> {
  const { list, all, port, module, seed = 1 } = flags;
  const usage = "with --problem, give one assumption's name or none, and no --list, --port or --module";
  if (list || (port ?? module) !== undefined || (all && word !== undefined)) throw new InputError('falsify', usage);
  const names = word === undefined ? PROBLEM_ASSUMPTIONS : [requireAssumption(word)];
  const advice = `this assumption is about a solver, so use --port. Those about a problem are ${PROBLEM_ASSUMPTIONS.join(', ')}`;
  if (!PROBLEM_ASSUMPTIONS.includes(names[0])) throw new InputError(names[0], advice);
  const file = readProblemFile(path);
  const why = "the paper's assumptions speak of inequalities alone, so make the equality a part of the manifold";
  refuseEqualities(file.problem, path, why);
  const search = new ProblemSearch(file, { seed, names, place: path });
  const incomplete = await drive(search, flags);
  const [{ start }, found] = [search, names.map((name) => search.resultOf(name))];
  const [violated, holding, open] = [true, false, null].map((state) => found.filter((each) => each.violated === state));
  const listed = (some: Result[]): string => some.map(({ assumption }) => assumption).join(', ');
  const outcome =
    violated.length > 0 ? `violates ${listed(violated)}` : `was not found to violate ${word ?? 'any assumption'}`;
  const lead = colours.bold(`${oneLine(path)} ${search.first || violated.length > 0 ? outcome : 'was not searched'}.`);
  print(flags, start.found === false ? `${colours.red(start.reason)}\n${lead}\n` : `${lead}\n${start.reason}\n`);
  // An assumption that is asked for by name gets its reason, whatever the answer.
  const results = found.map((each) =>
    each.violated || word !== undefined ? report(each, flags, { ...file, name: parse(path).name }) : checkOf(each),
  );
  const rest = [
    holding.length > 0 && `These hold by the form of the problem: ${listed(holding)}.`,
    open.length > 0 && `These were not established: ${listed(open)}. ${search.extent()}`,
  ].filter(Boolean);
  if (word === undefined && rest.length > 0) print(flags, rest.join(' '));
  if (incomplete) print(flags, `The search ended after ${plural(search.effort.starts, 'start')}: ${incomplete}.`);
  if (holding.length < names.length)
    print(flags, 'A violation is shown by numerical evidence, and a search that finds none is no proof.');
  emitJson(flags, { format: ASSUMPTION_CHECK_FORMAT, problem: path, seed, start, results, incomplete });
  if (open.length > 0 && !search.first) process.exitCode = EXIT.nothingJudged;
}
