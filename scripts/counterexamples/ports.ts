// Measures `falsify --port`. Usage: npm run measure:ports -- GROUP [first subject] [last subject]
import { falsifyPort, PORT_ASSUMPTIONS } from '../../properties/falsify/port/search.ts';
import { putUnderTest } from '../../properties/runner/trial.ts';
import { builtIn } from '../../properties/subject/built-in.ts';
import { CORRECT_SUBJECTS } from '../calibration/correct/index.ts';
import { FAULTS } from '../calibration/faulty/index.ts';

/** The faults in one part, and the assumptions on that part. */
const GROUPS = {
  correct: [[{ name: 'built-in', subject: builtIn }, ...CORRECT_SUBJECTS], /./],
  retraction: [FAULTS.filter(({ name }) => /retract|^trial:/.test(name)), /retraction/],
  step: [FAULTS.filter(({ group }) => group === 'step'), /decrease/],
  dual: [FAULTS.filter(({ name }) => /clip|\bduals|frozen/.test(name)), /duals/],
} as const;

const [group = 'correct', first = '1', last = 'Infinity'] = process.argv.slice(2);
if (!Object.hasOwn(GROUPS, group)) throw new Error(`the groups are ${Object.keys(GROUPS).join(', ')}`);
const [subjects, topic] = GROUPS[group as keyof typeof GROUPS];
const counts = { 'with a counterexample': 0, 'with a witness alone': 0, 'no violation': 0 };
console.log(`${subjects.length} subjects`);
for (const { name, subject } of subjects.slice(Number(first) - 1, Number(last))) {
  const underTest = await putUnderTest(subject);
  const searches = [];
  for (const assumption of PORT_ASSUMPTIONS.filter((each) => topic.test(each)))
    searches.push(await falsifyPort(assumption, underTest));
  const violations = searches.filter(({ violated }) => violated);
  const isShown = violations.some(({ example }) => example);
  const outcome = isShown ? 'with a counterexample' : violations.length > 0 ? 'with a witness alone' : 'no violation';
  counts[outcome]++;
  const details = searches
    .filter(({ violated }) => violated !== false)
    .map(
      ({ assumption, violated, where, reason }) =>
        `${assumption} (${violated ? where?.join(', ') : `null: ${reason}`})`,
    );
  console.log([`${name}: ${outcome}`, ...details].join('; '));
}
console.log(counts);
