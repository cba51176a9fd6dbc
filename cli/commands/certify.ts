import type { Command } from 'commander';
import { EXIT } from '../exit-status.ts';
import { command, positiveNumber } from '../flags.ts';
import { emitJson, print, type OutputFlags } from '../output.ts';

interface Flags extends OutputFlags {
  readonly tolerance?: number;
  readonly timeLimit?: number;
}

async function run(problemPath: string, pointPath: string, flags: Flags): Promise<void> {
  const { readPointFile, readProblemFile } = await import('../input/problem-file.ts');
  const { certifyWithin } = await import('../solve/certify-within.ts');
  const { describeCertificate, describeProblem } = await import('../reports/certificate-text.ts');
  const file = readProblemFile(problemPath);
  const point = readPointFile(pointPath, file.problem);
  const certificate = certifyWithin(
    file.problem,
    point,
    { tolerance: flags.tolerance, place: `${pointPath}: field "x"` },
    flags.timeLimit,
  );
  print(flags, `${describeProblem(file, problemPath)}\n\n${describeCertificate(certificate, file.problem)}`);
  emitJson(flags, certificate);
  const { weakSecondOrder } = certificate;
  process.exitCode = weakSecondOrder === null ? EXIT.nothingJudged : weakSecondOrder ? EXIT.holds : EXIT.violation;
}

export const certifyCommand = (): Command =>
  command('certify', 'classify a point from any solver', 'riptrm certify problem.json point.json')
    .argument('<problem>', 'a problem file')
    .argument('<point>', 'a point file, a solution, or a table of coordinates')
    .option(
      '--tolerance <x>',
      'on the KKT residual (default: 1e-6, plus what rounding the point explains)',
      positiveNumber,
    )
    .option('--time-limit <seconds>', 'stop after this long, with the verdicts so far', positiveNumber)
    .action(run);
