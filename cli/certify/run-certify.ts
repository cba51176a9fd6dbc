import { EXIT } from '../exit-status.ts';
import { readPointFile, readProblemFile } from '../input/problem-file.ts';
import { emitJson, print, type OutputFlags } from '../output.ts';
import { describeCertificate, describeProblem } from '../reports/certificate-text.ts';
import { certifyWithin } from '../solve/certify-within.ts';

type CertifyFlags = OutputFlags & { readonly tolerance?: number; readonly timeLimit?: number };

export function runCertify(problemPath: string, pointPath: string, flags: CertifyFlags): void {
  const file = readProblemFile(problemPath);
  const options = { tolerance: flags.tolerance, place: `${pointPath}: field "x"` };
  const certificate = certifyWithin(file.problem, readPointFile(pointPath, file.problem), options, flags.timeLimit);
  print(flags, `${describeProblem(file, problemPath)}\n\n${describeCertificate(certificate, file.problem)}`);
  emitJson(flags, certificate);
  const { weakSecondOrder } = certificate;
  process.exitCode = weakSecondOrder === null ? EXIT.nothingJudged : weakSecondOrder ? EXIT.holds : EXIT.violation;
}
