import type { SolverOptions } from '../../src/formats/options.ts';
import type { RunResult, TraceRecord } from '../../src/formats/trace.ts';
import type { Problem } from '../../src/functions/problem.ts';
import { Geometry } from '../geometry/geometry.ts';
import { Iteration } from '../run/iteration.ts';
import { Site } from '../site.ts';
import { toleranceFor } from '../tolerance.ts';
import { KEPT_RECORDS, SHORTEST } from './thresholds.ts';

/** An even sample of a stream of unknown length, with its last item. */
class Thinned<Item> {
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
export interface Visit {
  readonly index: number;
  readonly mu: number;
  readonly x: number[];
  readonly y: number[];
}

export type Numbered = TraceRecord & { readonly index: number };

export interface HistorySetting {
  readonly problem: Problem;
  readonly options: SolverOptions;
  readonly accuracy: number;
}

/** Enough of a run to see its trends, in constant memory. */
export class RunHistory {
  readonly problem: Problem;
  readonly options: SolverOptions;
  readonly accuracy: number;
  readonly geometry: Geometry;
  result: RunResult | undefined;
  private readonly all = new Thinned<Numbered>();
  private readonly ends = new Thinned<{ stop: Numbered; reached: Visit }>();
  private loop = new Thinned<Numbered>();
  private latest: Numbered | undefined;
  private readonly sites = new WeakMap<number[], Site | undefined>();

  constructor({ problem, options, accuracy }: HistorySetting) {
    this.problem = problem;
    this.options = options;
    this.accuracy = accuracy;
    this.geometry = new Geometry(problem.manifold);
  }

  push(record: TraceRecord): void {
    const { latest } = this;
    if (latest && Math.abs(record.mu - latest.mu) > toleranceFor(this.accuracy, 1).relative * latest.mu) {
      this.endLoop(latest, record);
      this.loop = new Thinned();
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

  records(): Numbered[] {
    return this.all.items();
  }

  lastLoop(): Numbered[] {
    return this.loop.items();
  }

  /** The records after which μ changed, or the run converged. */
  stops(): Numbered[] {
    return this.ends.items().map(({ stop }) => stop);
  }

  outerIterates(): Visit[] {
    return this.ends.items().map(({ reached }) => reached);
  }

  /**
   * The points that show where the run is heading; none if it is too short to tell. A run that converged may have
   * travelled far first, so only its outer iterates count.
   */
  course(): Visit[] {
    if (this.converged) return this.outerIterates();
    return this.all.count >= SHORTEST.inner ? this.records() : [];
  }

  siteAt(x: number[]): Site | undefined {
    if (!this.sites.has(x)) this.sites.set(x, Site.at(this.problem, x, this.accuracy, 'reported'));
    return this.sites.get(x);
  }

  /** Measures each visit that is on the manifold and strictly feasible, unless `measure` gives nothing for it. */
  atSites<Place extends Visit, Value>(
    visits: readonly Place[],
    measure: (site: Site, visit: Place) => Value | undefined,
  ): Value[] {
    return visits.flatMap((visit) => {
      const site = this.siteAt(visit.x);
      const interior = site?.g.every(({ value }, i) => value > 0 && visit.y[i] > 0) && visit.mu > 0;
      const value = site && interior ? measure(site, visit) : undefined;
      return value === undefined ? [] : [value];
    });
  }

  /** The same, with what the method's rules make of each record. */
  atIterations<Value>(
    records: readonly Numbered[],
    measure: (iteration: Iteration, index: number) => Value | undefined,
  ): Value[] {
    return this.atSites(records, (site, record) =>
      measure(new Iteration(record, this.options, site, this.siteAt(record.trial)), record.index),
    );
  }

  private endLoop(stop: Numbered, { x, y }: { x: number[]; y: number[] }): void {
    this.ends.push({ stop, reached: { index: stop.index + 1, mu: stop.mu, x, y } });
  }
}
