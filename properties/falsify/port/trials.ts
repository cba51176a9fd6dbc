// The trials of one assumption on one port: what was measured, what was found, and what could not be asked.
import type { AssumptionName } from '../../../oracles/assumptions/index.ts';
import { plural } from '../../../src/formats/spelling.ts';
import { sum } from '../../../src/linalg/vector.ts';
import type { SubjectUnderTest } from '../../runner/trial.ts';
import { BadAnswer } from '../../subject/checked.ts';
import { NotImplemented, SubjectUnavailable } from '../../subject/subject.ts';
import { classify, measureExample } from '../example.ts';
import type { Result, SearchOptions } from '../result.ts';
import type { Pair, Source } from '../setup.ts';
import { askPort, verdictOnError } from './ask.ts';
import { NO_TRACE } from './through-solve.ts';

export type Violation = Required<Pick<Result, 'witness'>> & Pick<Result, 'example'>;

/** A kind of manifold, a step, or the dual rule. */
interface Variant {
  /** Cases that could have shown a violation. */
  measured: number;
  violation?: Violation;
  /** Why it was not asked, where the port does not offer it. */
  readonly declined: Set<string>;
  /** The first cause for which a case was lost: an error, or rounding. */
  lost?: string;
}

/** About two lines of a report. */
const firstLine = ({ message }: Error): string => message.split('\n')[0].slice(0, 200).replace(/\.$/, '');

export class Trials {
  readonly assumption: AssumptionName;
  readonly underTest: SubjectUnderTest;
  readonly options: SearchOptions;
  readonly variants = new Map<string, Variant>();
  /** Sentences for the report. */
  readonly notes: string[] = [];
  /** Whether it holds with no need to measure; or, if false, that the lack of a violation is not to be trusted. */
  isSettled?: boolean;
  /** A method that has crashed or hung on a variant is not asked about it again. */
  private readonly closed = new Set<string>();
  private readonly methods = new Set<string>();

  constructor(assumption: AssumptionName, underTest: SubjectUnderTest, options: SearchOptions) {
    this.assumption = assumption;
    this.underTest = underTest;
    this.options = options;
  }

  of(name: string): Variant {
    const variant = this.variants.get(name) ?? { measured: 0, declined: new Set<string>() };
    this.variants.set(name, variant);
    return variant;
  }

  /** Counts a measurement. The first violation is kept, unless a later one comes with a counterexample. */
  record(name: string, violation?: Violation): void {
    const variant = this.of(name);
    variant.measured++;
    if (!variant.violation || (violation?.example && !variant.violation.example)) variant.violation = violation;
  }

  /** Undefined if the port declines, errs or breaks down, which goes into the report. */
  async attempt<Answer>(name: string, through: string, ask: () => Promise<Answer>): Promise<Answer | undefined> {
    const [variant, topic] = [this.of(name), `${name}, through ${through}`];
    if (this.closed.has(topic)) return undefined;
    this.options.onProgress?.(`${this.assumption}: ${topic}`);
    try {
      const answer = await ask();
      this.methods.add(through);
      return answer;
    } catch (error) {
      const { what, outcome } = verdictOnError(error);
      if (error instanceof SubjectUnavailable || (error instanceof BadAnswer && error.isBreakdown))
        this.closed.add(topic);
      if (error instanceof NotImplemented) variant.declined.add(what);
      else variant.lost ??= `${outcome === 'fail' ? `${what}: ` : ''}${firstLine(error as Error)}`;
      return undefined;
    }
  }

  /** Puts the port's part into the case of a pair, until a counterexample is known. Says whether that was measured. */
  async try(name: string, source: Source, pair: Pair): Promise<boolean | undefined> {
    if (this.of(name).violation?.example) return false;
    return this.attempt(name, source.through, async () => {
      const { setup, cutShort } = await askPort(pair.case, source, this.underTest);
      const example = measureExample(this.assumption, { ...pair, case: setup });
      const [evidence, { counts, result }] = [example.witness(), example.compiled.run()];
      if (cutShort && !evidence?.violated) throw cutShort;
      // A run with nothing to measure could not have shown a violation.
      if (!evidence?.curve.points.length)
        throw new NotImplemented(counts.all ? 'a run had no step to measure' : NO_TRACE);
      const ending = cutShort
        ? ` The run ends after ${plural(counts.all, 'iteration')}, at an error: ${firstLine(cutShort)}.`
        : '';
      const witness = { summary: evidence.summary + ending, curve: evidence.curve, point: result.x };
      const violation = { witness, example: classify(example) === 'counterexample' ? example : undefined };
      this.record(name, evidence.violated ? violation : undefined);
      return true;
    });
  }

  /** How far the trials looked, and what they could not ask: one sentence for each outcome, with its variants. */
  account(): string {
    const clean = [...this.variants].filter(([, { violation }]) => !violation);
    const cases = plural(sum(clean.map(([, { measured }]) => measured)), 'case');
    const outcomes = new Map<string, string[]>();
    for (const [name, { measured, lost, declined }] of clean) {
      const sentences = [
        measured > 0 && `no violation in ${cases}, through ${[...this.methods].join(' and ')}`,
        lost
          ? `some cases could not be judged: ${lost}`
          : measured === 0 && `not measured: ${[...declined].join('; ')}`,
      ];
      for (const text of sentences) if (text) outcomes.set(text, [...(outcomes.get(text) ?? []), name]);
    }
    const sentences = [...outcomes].map(([outcome, names]) => `For ${names.join(', ')}, ${outcome}.`);
    return [...this.notes, ...sentences].join(' ') || (this.variants.size === 0 ? 'It declares no manifold.' : '');
  }
}
