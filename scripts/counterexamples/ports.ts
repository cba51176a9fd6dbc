// The figures of docs/solver-assumptions.md. Usage: npm run measure:ports -- correct|faulty [a pattern for names] [one for assumptions]
import { falsifyPort, PORT_ASSUMPTIONS } from '../../properties/falsify/port/search.ts';
import { putUnderTest } from '../../properties/runner/trial.ts';
import { builtIn } from '../../properties/subject/built-in.ts';
import { CORRECT_SUBJECTS } from '../calibration/correct/index.ts';
import { FAULTS } from '../calibration/faulty/index.ts';

const [which = 'correct', pattern = '', topic = ''] = process.argv.slice(2);
const all = which === 'faulty' ? FAULTS : [{ name: 'built-in', subject: builtIn }, ...CORRECT_SUBJECTS];
const subjects = all.filter(({ name }) => new RegExp(pattern).test(name));
const assumptions = PORT_ASSUMPTIONS.filter((name) => new RegExp(topic).test(name));
const counts = Object.fromEntries(
  assumptions.map((name) => [name, { 'with a counterexample': 0, 'witness alone': 0, false: 0, null: 0 }]),
);
for (const { name, subject } of subjects) {
  const underTest = await putUnderTest(subject);
  const remarks = [];
  for (const assumption of assumptions) {
    const { violated, example, where, reason } = await falsifyPort(assumption, underTest);
    const outcome = violated
      ? example
        ? 'with a counterexample'
        : 'witness alone'
      : (`${violated}` as 'false' | 'null');
    counts[assumption][outcome]++;
    if (violated) remarks.push(`${assumption} (${where.join(', ')}) ${outcome}`);
    if (violated === null) remarks.push(`${assumption} not established (${reason})`);
  }
  console.log(`${name}: ${remarks.join('; ') || 'no violation'}`);
}
console.log(`\n${subjects.length} subjects`);
console.table(counts);
