// The small sphere, with the faults that leave laws unjudged. As a module, it takes them from the environment.
import { existsSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  NotImplemented,
  SubjectBreakdown,
  SubjectUnavailable,
  type Subject,
} from '../../../properties/subject/subject.ts';
import { sphereSubject } from './sphere-subject.ts';

/** @param die Called at request number `diesAt`. By default it acts as a port does that cannot start again. */
export function mortalSubject(faults: readonly string[], diesAt = 0, die = (): void => undefined): Subject {
  const { describe, ...sound } = sphereSubject(...faults);
  const methods = {
    ...sound,
    ...(faults.includes('blurred') && { inner: (request: never) => sound.inner(request) * (1 + 1e-8) }),
    ...(faults.includes('stub') && { exp: () => Promise.reject(new NotImplemented('to do')) }),
  };
  let asked = 0;
  const counted = Object.entries(methods).map(([name, method]) => {
    async function ask(request: never): Promise<unknown> {
      if (faults.includes('slow')) await sleep(5);
      if (++asked < diesAt || diesAt === 0) return method(request);
      die();
      throw asked === diesAt ? new SubjectBreakdown('it died') : new SubjectUnavailable('it cannot start');
    }
    return [name, ask];
  });
  return { describe, ...Object.fromEntries(counted) } as Subject;
}

const { FAULTS = '', DIES_AT, GRAVE = '' } = process.env;
if (existsSync(GRAVE)) process.exit(1);
export default mortalSubject(FAULTS.split(','), Number(DIES_AT ?? 0), () => {
  writeFileSync(GRAVE, '');
  process.exit(1);
});
