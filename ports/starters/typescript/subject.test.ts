// The same check as a Vitest file, with a test for each law. It needs: npm install --save-dev riptrm vitest
import { testLaws } from 'riptrm/vitest';
import subject from './subject.js';

testLaws(subject);
