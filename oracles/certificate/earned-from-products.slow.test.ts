// Every test of an earned certificate, on the path that large problems take.
import { afterAll, beforeAll } from 'vitest';
import { DENSE } from '../measure/tolerance.ts';
import { PATHS } from '../../scripts/testing/oracles/sizes.ts';
import './earned.test.ts';

const usual = { ...DENSE };
beforeAll(() => void Object.assign(DENSE, PATHS['products alone']));
afterAll(() => void Object.assign(DENSE, usual));
