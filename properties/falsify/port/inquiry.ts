// The account of one assumption on one port: what was measured, what was found, and what could not be asked.
import type { AssumptionName } from '../../../oracles/assumptions/statements.ts';
import { plural } from '../../../src/formats/spelling.ts';
import { NonFiniteMatrixError } from '../../../src/linalg/decompositions.ts';
import type { SubjectUnderTest } from '../../runner/trial.ts';
import { BadAnswer, NothingToJudge } from '../../subject/checked.ts';
import { NotImplemented, SubjectUnavailable } from '../../subject/subject.ts';
import { classify, measurePair, type MeasuredPair } from '../measured-pair.ts';
import type { Pair } from '../setup-schema.ts';
import { groundsOf, type Ground } from './problems.ts';
import { recordOn, type Source } from './record.ts';

export interface Violation {
  readonly witness: string;
  readonly point?: number[];
  readonly path?: number[][];
  /** A case on which a conclusion fails with the port's part, and holds in the control. */
  readonly example?: MeasuredPair;
}

/** A kind of manifold, a step, or the dual rule. */
export interface Variant {
  /** Cases that could have shown a violation. */
  measured: number;
  violation?: Violation;
  /** Why it was not asked, where the port does not offer it. */
  readonly declined: Set<string>;
  /** Cases that were lost to an error or to rounding, with the first cause. */
  lost: number;
  cause?: string;
}

const LONGEST_CAUSE = 200;

export class Inquiry {
  readonly assumption: AssumptionName;
  readonly underTest: SubjectUnderTest;
  readonly variants = new Map<string, Variant>();
  /** Sentences for the report. */
  readonly notes: string[] = [];
  /** Where it holds with no need to measure, and why. */
  proved?: string;
  /** Why the lack of a violation is not to be trusted. */
  doubt?: string;
  /** The methods of the protocol that have answered. */
  readonly methods = new Set<string>();
  /** A method that has crashed or hung on a variant is not asked about it again. */
  private readonly closed = new Set<string>();
  private readonly known = new Map<number, Ground[]>();
  private readonly onProgress?: (text: string) => void;

  constructor(assumption: AssumptionName, underTest: SubjectUnderTest, onProgress?: Inquiry['onProgress']) {
    this.assumption = assumption;
    this.underTest = underTest;
    this.onProgress = onProgress;
  }

  /** One manifold of each kind, always in the same order. */
  grounds(dimension: number): Ground[] {
    const grounds = this.known.get(dimension) ?? groundsOf(this.underTest.context, dimension);
    this.known.set(dimension, grounds);
    return grounds;
  }

  of(name: string): Variant {
    const variant = this.variants.get(name) ?? { measured: 0, lost: 0, declined: new Set<string>() };
    this.variants.set(name, variant);
    return variant;
  }

  lose(name: string, cause: string): void {
    this.of(name).lost++;
    this.of(name).cause ??= cause.split('\n')[0].slice(0, LONGEST_CAUSE).replace(/\.$/, '');
  }

  /** The first violation is kept, unless a later one comes with a counterexample. */
  found(name: string, violation: Violation): void {
    const variant = this.of(name);
    if (!variant.violation || (violation.example && !variant.violation.example)) variant.violation = violation;
  }

  /** Undefined if the port declines, errs or breaks down, which goes on the account. */
  async attempt<Result>(name: string, through: string, ask: () => Promise<Result>): Promise<Result | undefined> {
    const [variant, topic] = [this.of(name), `${name} ${through}`];
    if (this.closed.has(topic)) return undefined;
    this.onProgress?.(`${this.assumption}: ${name}, through ${through}`);
    try {
      const result = await ask();
      this.methods.add(through);
      return result;
    } catch (error) {
      const isGone = error instanceof SubjectUnavailable || (error instanceof BadAnswer && error.isBreakdown);
      if (isGone) this.closed.add(topic);
      if (error instanceof NotImplemented) variant.declined.add(error.message);
      else if (error instanceof BadAnswer && !isGone) this.lose(name, `${error.request.method}: ${error.message}`);
      else if (isGone || error instanceof NothingToJudge || error instanceof NonFiniteMatrixError)
        this.lose(name, error.message);
      else throw error;
      return undefined;
    }
  }

  /** Puts the port's part in the case of a pair, and measures it. Nothing is asked once a counterexample is known. */
  async try(name: string, source: Source, pair: Pair): Promise<MeasuredPair | undefined> {
    if (this.of(name).violation?.example) return undefined;
    return this.attempt(name, source.through, async () => {
      const { setup, cutShort } = await recordOn(pair.case, source, this.underTest);
      const measured = measurePair(this.assumption, { case: setup, control: pair.control });
      const { witness, compiled } = measured.case;
      if (cutShort && !witness?.violated) throw cutShort;
      // A run with nothing to measure could not have shown a violation.
      if (!witness?.curve.points.length) throw new NotImplemented('a run had no step to measure');
      this.of(name).measured++;
      if (!witness.violated) return measured;
      const example = classify(measured) === 'counterexample' ? measured : undefined;
      const ending = cutShort
        ? ` The run ends after ${plural(setup.port?.run?.trace.length ?? 0, 'iteration')}, at an error: ${cutShort.message.slice(0, LONGEST_CAUSE)}.`
        : '';
      this.found(name, { witness: witness.summary + ending, point: setup.port?.run?.x ?? compiled.start.x, example });
      return measured;
    });
  }
}
