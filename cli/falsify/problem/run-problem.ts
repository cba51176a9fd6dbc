import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { parse } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import type { AssumptionName } from '../../../oracles/assumptions/statements.ts';
import { resultOf, startOf } from '../../../properties/falsify/problem/results.ts';
import {
  DEFAULT_SECONDS,
  DEFAULT_STARTS,
  PROBLEM_ASSUMPTIONS,
  ProblemSearch,
} from '../../../properties/falsify/problem/search.ts';
import { SAVED_CASE_FORMAT, type SavedCase } from '../../../properties/falsify/saved-case.ts';
import type { Row } from '../../../properties/text/values.ts';
import { ASSUMPTION_CHECK_FORMAT, type AssumptionResult } from '../../../src/formats/assumption-check.ts';
import { refuseEqualities } from '../../../src/formats/equalities.ts';
import { InputError } from '../../../src/formats/input-error.ts';
import { plural } from '../../../src/formats/spelling.ts';
import { EXIT } from '../../exit-status.ts';
import { writeGenerated } from '../../file-uses.ts';
import { readProblemFile } from '../../input/problem-file.ts';
import { watchForInterruption } from '../../interruption.ts';
import { emitJson, print, toJson } from '../../output.ts';
import type { SubjectFlags } from '../../subject-flags.ts';
import { colours, oneLine, progressLine } from '../../terminal.ts';
import { requireAssumption } from '../assumption-names.ts';
import { textOfResult, wrapped } from '../check-text.ts';
import type { FalsifyFlags } from '../run-falsify.ts';
import { stemOf } from '../save.ts';
import { drawFinding } from './picture.ts';

export interface ProblemFlags extends FalsifyFlags, SubjectFlags {
  readonly problem: string;
  readonly budget?: number;
}

/** How long the search runs before it lets signals through. */
const SLICE_MS = 30;
const MOST_COORDINATES_SHOWN = 24;

function namesFor(word: string | undefined, { list, all, port, module }: ProblemFlags): readonly AssumptionName[] {
  if (list || port !== undefined || module !== undefined || (all && word !== undefined))
    throw new InputError(
      'falsify',
      "with --problem, give one assumption's name or none, and no --list, --port or --module",
    );
  if (word === undefined) return PROBLEM_ASSUMPTIONS;
  const name = requireAssumption(word);
  if (PROBLEM_ASSUMPTIONS.includes(name)) return [name];
  throw new InputError(name, `this concerns a solver, so try --port. A problem has ${PROBLEM_ASSUMPTIONS.join(', ')}`);
}

/** Says why the search ended early, if it did. */
async function drive(search: ProblemSearch, { budget, tries }: ProblemFlags): Promise<string | undefined> {
  const starts = tries ?? (budget === undefined ? DEFAULT_STARTS : Infinity);
  const [signal, progress, began, usedBefore] = [
    watchForInterruption(),
    progressLine(),
    performance.now(),
    process.cpuUsage(),
  ];
  const work = search.work(starts);
  try {
    for (let paused = began; !work.next().done;) {
      if (performance.now() - paused < SLICE_MS) continue;
      await setImmediate();
      paused = performance.now();
      const { effort, violated } = search;
      const of = starts < Infinity ? ` of ${starts}` : '';
      progress.update(
        `start ${effort.starts + 1}${of}, ${((paused - began) / 1000).toFixed(0)} s: ${violated.length} violated`,
      );
      if (signal.aborted) return 'it was interrupted';
      if (budget !== undefined && paused - began > 1000 * budget) return `the budget of ${budget} s was used`;
      if ((budget ?? tries) === undefined && process.cpuUsage(usedBefore).user > 1e6 * DEFAULT_SECONDS)
        return `it had run for ${DEFAULT_SECONDS} s; --budget gives it longer`;
    }
    return undefined;
  } finally {
    progress.clear();
    if (signal.aborted) process.exitCode = EXIT.nothingJudged;
  }
}

/** Files are named after the problem. Where another of that name has left different ones, they also get a digest. */
function save(name: AssumptionName, search: ProblemSearch, { problem, out, seed = 1 }: ProblemFlags) {
  const finding = search.findings.get(name);
  if (!finding) return {};
  const [{ failure }, drawing] = [finding.consequence, drawFinding(name, finding)];
  const saved: SavedCase | undefined = failure && {
    format: SAVED_CASE_FORMAT,
    assumption: name,
    seed,
    found: true,
    case: failure.compiled.setup,
    findings: {
      law: failure.conclusion.law,
      case: { witness: finding.witness.summary, conclusion: failure.judgement.summary },
    },
  };
  const files = Object.entries({ svg: drawing, json: saved && toJson(saved) }).filter(([, text]) => text);
  const plain = stemOf(out, name, seed, parse(problem).name);
  const isTaken = files.some(
    ([kind, text]) => existsSync(`${plain}.${kind}`) && readFileSync(`${plain}.${kind}`, 'utf8') !== text,
  );
  const stem = isTaken ? `${plain}-${createHash('sha256').update(files.join()).digest('hex').slice(0, 8)}` : plain;
  for (const [kind, text = ''] of files) writeGenerated(`${stem}.${kind}`, text);
  return { counterexample: failure && `${stem}.json`, picture: drawing && `${stem}.svg` };
}

/** With every digit: a rounded point would not be the one that was checked. */
function shown(x: readonly number[]): string {
  const more = x.length > MOST_COORDINATES_SHOWN ? ', …; --json has all' : '';
  return `(${x.slice(0, MOST_COORDINATES_SHOWN).join(', ')}${more})`;
}

function textOf(result: AssumptionResult, search: ProblemSearch): string {
  const { assumption, violated, suspected, point = [], path, reason = '' } = result;
  if (!violated && !suspected) {
    const status = violated === false ? colours.green('holds') : 'not established';
    return `${colours.bold(assumption)}: ${status}\n${wrapped([violated === false ? 'because' : 'searched', reason])}`;
  }
  const { failure } = search.findings.get(assumption as AssumptionName)?.consequence ?? {};
  const setup: Row[] = [path ? ['path', `${shown(path[0])} to ${shown(point)}`] : ['point', shown(point)]];
  if (failure) setup.push(['start', shown(failure.compiled.start.x)]);
  if (violated && reason) setup.push(['where', reason]);
  return `\n${textOfResult(violated ? { ...result, reason: undefined } : result, { setup })}`;
}

export async function runFalsifyProblem(word: string | undefined, flags: ProblemFlags): Promise<void> {
  const names = namesFor(word, flags);
  const { problem: path, seed = 1 } = flags;
  const file = readProblemFile(path);
  refuseEqualities(
    file.problem,
    path,
    "the paper's assumptions speak of inequalities alone, so put it into the manifold",
  );
  const search = new ProblemSearch(file, { seed, names, place: path });
  const incomplete = await drive(search, flags);
  const results = names.map((name) => ({ ...resultOf(name, search), ...save(name, search, flags) }));
  const [holding, open, violated] = [false, null, true].map((state) =>
    results.filter((result) => result.violated === state),
  );
  const suspected = open.filter((result) => result.suspected);
  const start = startOf(search);
  print(flags, `${start.found === false ? colours.red(start.reason) : start.reason}\n`);
  for (const result of [...holding, ...open.filter((result) => !result.suspected), ...suspected, ...violated])
    print(flags, textOf(result, search));
  const doubts = suspected.length > 0 ? `, of which ${suspected.length} suspected` : '';
  print(
    flags,
    `\n${oneLine(path)}: ${violated.length} of ${plural(results.length, 'assumption')} violated, ${holding.length} shown to hold, ${open.length} not established${doubts}.` +
      (incomplete ? `\nThe search ended after ${plural(search.effort.starts, 'start')}: ${incomplete}.` : '') +
      (open.length + violated.length > 0
        ? '\nA witness is numerical evidence, and a search that finds none is no proof.'
        : ''),
  );
  emitJson(flags, { format: ASSUMPTION_CHECK_FORMAT, problem: path, seed, start, results, incomplete });
  if (open.length > 0 && !search.first) process.exitCode = EXIT.nothingJudged;
}
