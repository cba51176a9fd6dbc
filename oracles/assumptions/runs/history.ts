import { toVector } from '../../../src/linalg/vector.ts';
import { once, oncePer } from '../../../src/once.ts';
import type { SolverOptions } from '../../../src/riptrm/options.ts';
import type { Problem } from '../../../src/riptrm/problem.ts';
import type { RunResult, TraceRecord } from '../../../src/riptrm/trace.ts';
import { activeSetNear } from '../../certificate/locate.ts';
import { Geometry } from '../../geometry/geometry.ts';
import { problemIn, stateIn } from '../../iteration/departures.ts';
import { RecordedIteration } from '../../iteration/recorded-iteration.ts';
import { LocalProblem } from '../../local/local-problem.ts';
import { toleranceFor, type Accuracy } from '../../measure/tolerance.ts';
import type { Sample } from '../evidence.ts';
import { KEPT_RECORDS, SHORTEST, WORST_CONDITIONING } from '../thresholds.ts';

/** An even sample of a stream of unknown length, with its last item. */
class EvenSample<Item> {
  count = 0;
  last: Item | undefined;
  private kept: Item[] = [];
  private stride = 1;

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

/** Its `d` is what was retracted, with any correction. */
type IndexedRecord = TraceRecord & { readonly index: number; readonly stated: TraceRecord };
/** A point of the run, with the index of its record. An outer iterate has the μ that it was accepted at. */
export type Iterate = Pick<IndexedRecord, 'index' | 'mu' | 'x' | 'y'>;
export type Interior = Iterate & { readonly local: LocalProblem };

export interface Setting {
  readonly problem: Problem;
  readonly options: SolverOptions;
  readonly accuracy: Accuracy;
}

export type FinishedRun = RunHistory & { readonly result: RunResult };

/** Enough of a run to see its trends, in constant memory. */
export class RunHistory {
  readonly setting: Setting;
  readonly geometry: Geometry;
  result: RunResult | undefined;
  private readonly all = new EvenSample<IndexedRecord>();
  private readonly ends = new EvenSample<{ stop: IndexedRecord; reached: Iterate }>();
  private loop = new EvenSample<IndexedRecord>();

  constructor(setting: Setting) {
    this.setting = setting;
    this.geometry = new Geometry(setting.problem.manifold);
  }

  static of(setting: Setting, records: readonly TraceRecord[], result: RunResult): FinishedRun {
    const history = new RunHistory(setting);
    for (const record of records) history.push(record);
    history.finish(result);
    return history as FinishedRun;
  }

  push(record: TraceRecord): void {
    const { last, count: index } = this.all;
    if (last && Math.abs(record.mu - last.mu) > toleranceFor(this.setting.accuracy, 1).relative * last.mu) {
      // A rise of μ begins a loop, but no test has ended the one before.
      if (record.mu < last.mu) this.endLoop(last, record);
      this.loop = new EvenSample();
    }
    const d = record.correction?.map((entry, k) => entry + record.d[k]) ?? record.d;
    for (const sample of [this.all, this.loop]) sample.push({ ...record, d, index, stated: record });
  }

  finish(result: RunResult): void {
    this.result = result;
    if (this.all.last && this.converged) this.endLoop(this.all.last, result);
  }

  get converged(): boolean {
    return this.result?.status === 'converged';
  }

  /** Whether the run ends in an inner loop that is long enough to show a trend. */
  get endsInLongLoop(): boolean {
    return !this.converged && this.loop.count >= SHORTEST.inner;
  }

  /** The number of records, and of those in the last inner loop. */
  get counts(): { all: number; lastLoop: number } {
    return { all: this.all.count, lastLoop: this.loop.count };
  }

  /** Where the run ended, if that is on the manifold. */
  get end(): number[] | undefined {
    const x = (this.result ?? this.all.last)?.x;
    return x && this.localProblemAt(x) && x;
  }

  readonly records = (): IndexedRecord[] => this.all.items();
  readonly lastLoop = (): IndexedRecord[] => this.loop.items();
  /** The records after which μ fell, or the run converged. */
  readonly stops = (): IndexedRecord[] => this.ends.items().map(({ stop }) => stop);
  readonly outerIterates = (): Iterate[] => this.ends.items().map(({ reached }) => reached);

  /** That of the KKT point at which the outer iterates end, if they are enough to have a limit. */
  readonly activeSet = once(() => {
    const [{ problem, options }, last] = [this.setting, this.ends.last?.reached];
    if (!last || this.ends.count < SHORTEST.outer || this.geometry.conditioning(last.x) > WORST_CONDITIONING) return;
    return activeSetNear(problem, toVector(last.x), options.tolerance);
  });

  /** The iterates that a trend is read from. A run that converged may have gone far first, so only outer ones count. */
  trendIterates(): Iterate[] {
    if (this.converged) return this.outerIterates();
    return this.all.count >= SHORTEST.inner ? this.records() : [];
  }

  readonly localProblemAt = oncePer((x: number[]) =>
    LocalProblem.at(this.setting.problem, x, this.setting.accuracy, 'reported'),
  );

  /** The iterates that are on the manifold and strictly feasible, each with the problem there. */
  interior<Each extends Iterate>(iterates: readonly Each[]): (Each & Interior)[] {
    return iterates.flatMap((iterate) => {
      const local = this.localProblemAt(iterate.x);
      const isInside = local?.g.every(({ value }, i) => value > 0 && iterate.y[i] > 0) && iterate.mu > 0;
      return local && isInside ? [{ ...iterate, local }] : [];
    });
  }

  /** The finite values of a quantity at those, against the iteration or μ. */
  samples(iterates: readonly Iterate[], measure: Measure, against: 'index' | 'mu' = 'index'): Sample[] {
    const points = this.interior(iterates).map((each): Sample => [each[against], measure(each.local, each)]);
    return points.filter(([, value]) => Number.isFinite(value));
  }

  /** What the method's rules make of each of these records: in its own units, and before it was shortened. */
  iterations(records: readonly IndexedRecord[]): { index: number; iteration: RecordedIteration }[] {
    const { problem, options, accuracy } = this.setting;
    return this.interior(records).flatMap(({ local, stated, index }) => {
      const [{ units }, record] = [stated, stateIn(stated, stated.units)];
      const at = (x: number[]) => LocalProblem.at(problemIn(problem, units), x, accuracy, 'reported');
      const [here, there] = units ? [at(record.x), at(record.trial)] : [local, this.localProblemAt(record.trial)];
      return here ? [{ index, iteration: new RecordedIteration(record, options, here, there).whole() }] : [];
    });
  }

  private endLoop(stop: IndexedRecord, { x, y }: { x: number[]; y: number[] }): void {
    this.ends.push({ stop, reached: { index: stop.index + 1, mu: stop.mu, x, y } });
  }
}

export type Measure = (local: LocalProblem, iterate: Iterate) => number;
