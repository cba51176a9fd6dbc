import { plural } from '../../src/formats/spelling.ts';
import type { Assumption } from './assumption.ts';
import { offCentre } from './runs/multipliers.ts';
import { change, lastQuarter } from './runs/trends.ts';
import { OFF_CENTRE, SETTLED_STEP } from './thresholds.ts';

export const convergingDuals: Assumption = {
  source: 'the assumption of converging multipliers, Section 4.2',
  statement: 'During an inner loop the multipliers approach μ/g.',
  inRun(run) {
    const points = run.samples(run.lastLoop(), offCentre);
    const late = lastQuarter(run.interior(run.lastLoop()));
    const hasSettled = late.every(({ local: { frame }, d }) => frame.length(d) <= SETTLED_STEP * frame.reach);
    const misses = late.map((record) => offCentre(record.local, record));
    const staysOff = Math.min(...misses) >= Math.max(OFF_CENTRE, (1 - OFF_CENTRE) * misses[0]);
    return {
      violated: run.endsInLongLoop && hasSettled && staysOff,
      summary: `‖y∘g − μ‖/μ ${change(points)} in the ${plural(run.counts.lastLoop, 'iteration')} at the last μ.`,
      curve: { x: 'iteration', y: '‖y∘g − μ‖ / μ', scale: 'signed-log', points },
    };
  },
};
