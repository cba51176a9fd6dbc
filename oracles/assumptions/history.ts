import type { SolverOptions } from '../../src/riptrm/options.ts';
import type { Problem } from '../../src/riptrm/problem.ts';
import type { RunResult, TraceRecord } from '../../src/riptrm/trace.ts';
import { LocalProblem } from '../barrier/local-problem.ts';
import { Geometry } from '../geometry/geometry.ts';
import { RecordedIteration } from '../iteration/recorded-iteration.ts';
import { KEPT_RECORDS, SHORTEST, toleranceFor, type Accuracy } from '../measure/tolerance.ts';

/** An even sample of a stream of unknown length, with its last item. */
class EvenSample<Item> {
  count = 0;
  private kept: Item[] = [];
  private stride = 1;
  private last: Item | undefined;

  push(item: Item): void {
    if (this.count++ % this.stride === 0) this.kept.push(item);
    this.last = item;
    if (this.kept.length < KEPT_RECORDS) return;
    this.kept = this.kept.filter((_, k) => k % 2 === 0);
    this.stride *= 2;
  }

  items(): Item[] {
    return this.last === undefined || this.kept.at(-1) === this.last ? this.kept : [...this.kept, this.last];
  }
}

/** A point of the run, with the index of its record. An outer iterate has the μ that it was accepted at. */
export type RecordedIterate = Pick<IndexedRecord, 'index' | 'mu' | 'x' | 'y'>;
export type IndexedRecord = TraceRecord & { readonly index: number };

type Setting = Pick<RunHistory, 'problem' | 'options' | 'accuracy'>;

export type RecordedRun = RunHistory & { readonly result: RunResult };

/** Enough of a run to see its trends, in constant memory. */
export class RunHistory {
  readonly problem: Problem;
  readonly options: SolverOptions;
  readonly accuracy: Accuracy;
  readonly geometry: Geometry;
  result: RunResult | undefined;
  private readonly all = new EvenSample<IndexedRecord>();
  private readonly ends = new EvenSample<{ stop: IndexedRecord; reached: RecordedIterate }>();
  private loop = new EvenSample<IndexedRecord>();
  private latest: IndexedRecord | undefined;
  private readonly locals = new WeakMap<number[], LocalProblem | undefined>();

  constructor({ problem, options, accuracy }: Setting) {
    this.problem = problem;
    this.options = options;
    this.accuracy = accuracy;
    this.geometry = new Geometry(problem.manifold);
  }

  static of(setting: Setting, records: readonly TraceRecord[], result: RunResult): RecordedRun {
    const history = new RunHistory(setting);
    for (const record of records) history.push(record);
    history.finish(result);
    return history as RecordedRun;
  }

  push(record: TraceRecord): void {
    const { latest } = this;
    if (latest && Math.abs(record.mu - latest.mu) > toleranceFor(this.accuracy, 1).relative * latest.mu) {
      this.endLoop(latest, record);
      this.loop = new EvenSample();
    }
    this.latest = { ...record, index: this.all.count };
    this.all.push(this.latest);
    this.loop.push(this.latest);
  }

  finish(result: RunResult): void {
    this.result = result;
    if (this.latest && result.status === 'converged') this.endLoop(this.latest, result);
  }

  get converged(): boolean {
    return this.result?.status === 'converged';
  }

  /** The number of records, and of those in the last inner loop. */
  get counts(): { all: number; lastLoop: number } {
    return { all: this.all.count, lastLoop: this.loop.count };
  }

  /** Where the run ended. */
  get end(): number[] | undefined {
    return (this.result ?? this.latest)?.x;
  }

  records(): IndexedRecord[] {
    return this.all.items();
  }

  lastLoop(): IndexedRecord[] {
    return this.loop.items();
  }

  /** The records after which μ changed, or the run converged. */
  stops(): IndexedRecord[] {
    return this.ends.items().map(({ stop }) => stop);
  }

  outerIterates(): RecordedIterate[] {
    return this.ends.items().map(({ reached }) => reached);
  }

  /**
   * The points that show where the run is heading; none if it is too short to tell. A run that converged may have
   * travelled far first, so only its outer iterates count.
   */
  course(): RecordedIterate[] {
    if (this.converged) return this.outerIterates();
    return this.all.count >= SHORTEST.inner ? this.records() : [];
  }

  localProblemAt(x: number[]): LocalProblem | undefined {
    if (!this.locals.has(x)) this.locals.set(x, LocalProblem.at(this.problem, x, this.accuracy, 'reported'));
    return this.locals.get(x);
  }

  /** Measures each iterate that is on the manifold and strictly feasible, unless `measure` gives nothing for it. */
  measureAt<Iterate extends RecordedIterate, Value>(
    iterates: readonly Iterate[],
    measure: (local: LocalProblem, iterate: Iterate) => Value | undefined,
  ): Value[] {
    return iterates.flatMap((iterate) => {
      const local = this.localProblemAt(iterate.x);
      const interior = local?.g.every(({ value }, i) => value > 0 && iterate.y[i] > 0) && iterate.mu > 0;
      const value = local && interior ? measure(local, iterate) : undefined;
      return value === undefined ? [] : [value];
    });
  }

  /** The same, with what the method's rules make of each record. */
  atIterations<Value>(
    records: readonly IndexedRecord[],
    measure: (iteration: RecordedIteration, index: number) => Value | undefined,
  ): Value[] {
    return this.measureAt(records, (local, record) =>
      measure(new RecordedIteration(record, this.options, local, this.localProblemAt(record.trial)), record.index),
    );
  }

  private endLoop(stop: IndexedRecord, { x, y }: { x: number[]; y: number[] }): void {
    this.ends.push({ stop, reached: { index: stop.index + 1, mu: stop.mu, x, y } });
  }
}
