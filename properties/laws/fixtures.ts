import { judgeStoredSolution, judgeStoredStep, judgeStoredValue } from '../../oracles/fixtures.ts';
import { law, type Law } from '../law.ts';
import { storedProblemProbe, storedStepProbe, storedValueProbe } from '../probes/fixtures.ts';
import { PARTS_OF_A_RUN } from './convergence.ts';

export const FIXTURE_LAWS: Law[] = [
  law({
    id: 'geometry/fixtures',
    statement: 'Each geometry method gives the stored value, also for zero vectors, close points and non-square sizes.',
    source: 'fixtures/geometry.json',
    probe: storedValueProbe,
    alsoNeeds: ['any geometry method'],
    judge: ({ fixture, answer, accuracy }) => judgeStoredValue(fixture, fixture.calls[0], answer, accuracy),
  }),
  law({
    id: 'step/fixtures',
    statement:
      'On each stored subproblem a step lies in the trust region and lowers the model as far as its kind promises.',
    source: 'fixtures/subproblems.json',
    probe: storedStepProbe,
    judge: ({ fixture, answer, accuracy }) => judgeStoredStep(fixture, fixture.solver, answer, accuracy),
  }),
  law({
    id: 'convergence/fixtures',
    statement: 'On each stored problem a run ends at a known local minimiser, with its multipliers.',
    source: 'fixtures/problems.json',
    probe: storedProblemProbe,
    follows: PARTS_OF_A_RUN,
    judge: ({ fixture, answer, accuracy }) => judgeStoredSolution(fixture, answer, fixture.options.tolerance, accuracy),
  }),
];
