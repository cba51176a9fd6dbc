// A case that was found on one port, put to the same port or another.
import type { AssumptionName } from '../../../oracles/assumptions/statements.ts';
import { usesCurvature } from '../../../src/riptrm/options.ts';
import { stepsOf } from '../../iteration/probes.ts';
import type { SubjectUnderTest } from '../../runner/trial.ts';
import type { Context } from '../../subject/context.ts';
import { compileSetup, type CompiledSetup } from '../compiled-setup.ts';
import type { PortPart, Setup } from '../setup-schema.ts';
import { climb } from './duals.ts';
import { recordOn, type Source } from './record.ts';
import { stepsForCurvature } from './steps.ts';
import { isNotImplemented } from '../../subject/subject.ts';

/** The other way to reach the same part, for a port that does not offer the first. */
function otherSource({ part, through }: Source, { steps }: Setup, isAboutSteps: boolean): Source | undefined {
  if (part === 'dual rule') return { part, through: through === 'clip' ? 'solve' : 'clip' };
  if (part === 'retraction') return steps && { part, through: through === 'retract' ? 'solve' : 'retract' };
  if (part === 'step') return { part: 'solver', through: 'solve' };
  return isAboutSteps ? { part: 'step', through: 'step' } : undefined;
}

/** The same step if the port has it, and would be held to it. */
function optionsFor(
  assumption: AssumptionName,
  { options }: Setup,
  { part }: Source,
  context: Context,
): Setup['options'] {
  if (part !== 'step' && part !== 'solver') return options;
  const isAboutCurvature = assumption === 'eigen-decrease';
  const held = isAboutCurvature ? stepsForCurvature(context) : stepsOf(context).toReversed();
  const steps = held.toSorted((a, b) => Number(a === 'hybrid') - Number(b === 'hybrid'));
  const step = steps.find((each) => each === options.step) ?? steps[0];
  return { ...options, step, secondOrder: isAboutCurvature && (part === 'step' || usesCurvature(step)) };
}

export async function askAgain(
  assumption: AssumptionName,
  setup: Setup,
  { part, through, own }: PortPart,
  underTest: SubjectUnderTest,
): Promise<CompiledSetup> {
  async function ask(source: Source): Promise<CompiledSetup> {
    const posed = { ...setup, port: undefined, options: optionsFor(assumption, setup, source, underTest.context) };
    const recorded = await recordOn(posed, source, underTest);
    // A step that fails at a saddle has still led there. Any other error leaves nothing to judge.
    if (recorded.cutShort && assumption !== 'eigen-decrease') throw recorded.cutShort;
    return compileSetup(recorded.setup);
  }
  const other = otherSource({ part, through }, setup, assumption.endsWith('-decrease'));
  try {
    return await ask({ part, through, own });
  } catch (error) {
    if (!isNotImplemented(error) || !other || own) throw error;
    return ask(other).catch((second: unknown) => Promise.reject(isNotImplemented(second) ? error : second));
  }
}

/** Whether growth along a run is excused, because the rule has a ceiling that the run is too short to reach. */
export async function hasHigherCeiling({ setup: { port, schedule } }: CompiledSetup, underTest: SubjectUnderTest) {
  if (port?.part !== 'dual rule' || !schedule) return false;
  return !(await climb(port.through === 'solve' ? 'solve' : 'clip', underTest)).unbounded;
}
