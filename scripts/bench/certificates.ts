// The certificate's verdicts on the answers of `solve` to a collection: rounded, in other units, and moved.
import { basename } from 'node:path';
import { certify } from '../../oracles/certificate/certify.ts';
import { mapVector } from '../../src/linalg/vector.ts';
import { arbitraryVector } from '../../src/oracle-linalg/arbitrary.ts';
import { solve } from '../../src/solve/solve.ts';
import { readCollection } from './collections.ts';
import { markdownTable } from './markdown.ts';
import { inOtherUnits, type Trial } from './other-units.ts';

const DRAWS = 3;

function moved({ problem, x }: Trial, seed: number): Trial {
  const signs = arbitraryVector(x.length, seed + 1).map(Math.sign);
  return { problem, x: mapVector(x, (entry, k) => entry + 0.01 * signs[k] * (Math.abs(entry) || 1)) };
}

async function benchCollection(path: string): Promise<string> {
  const rows = new Map<string, { counts: number[]; others: Set<string> }>();
  function tally(row: string, name: string, { problem, x }: Trial, isSolution: boolean) {
    const certificate = certify(problem, { x });
    const { counts, others } = rows.get(row) ?? { counts: [0, 0, 0], others: new Set<string>() };
    counts[[true, null, false].indexOf(certificate.weakSecondOrder)]++;
    if (certificate.weakSecondOrder !== isSolution) others.add(name);
    rows.set(row, { counts, others });
    return certificate;
  }
  let seed = 0;
  for (const { name, problem, start } of readCollection(path)) {
    const answer = { problem, x: (await solve(problem, { start })).x };
    const { secondOrder, witness } = tally('The answer', name, answer, true);
    if (!secondOrder || !witness) continue;
    const exact = { problem, x: Float64Array.from(witness.x) };
    tally('To six digits', name, { problem, x: mapVector(answer.x, (entry) => Number(entry.toPrecision(6))) }, true);
    for (let draw = 0; draw < DRAWS; draw++, seed += 2) {
      tally('The answer, in other units', name, inOtherUnits(answer, seed), true);
      tally('Its witness, in other units', name, inOtherUnits(exact, seed), true);
      tally('That, 1% off', name, inOtherUnits(moved(exact, seed), seed), false);
    }
  }
  const cells = [...rows].map(([row, { counts, others }]) => [row, ...counts, [...others].join(', ')]);
  return `${basename(path)}\n\n${markdownTable(['point', 'certified', 'undecided', 'refused', 'exceptions'], cells)}`;
}

export async function benchCertificates(collections: readonly string[]): Promise<string> {
  const tables = [];
  for (const path of collections) tables.push(await benchCollection(path));
  return tables.join('\n\n') || 'It needs a --collection.';
}
