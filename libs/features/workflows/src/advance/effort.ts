import { collectGarbageOf } from '@sluice/runtime';
import type { Step } from '../definitions/step.js';
import { type Evaluated, type Evaluation, itemsOf, TOO_SLOW } from '../expressions/questions.js';
import { spend } from './allowances.js';
import type { Changes } from './changes.js';
import type { Means } from './means.js';

/** One advance does no more than this, so that other runs get their turns. */
export const SHARE = { ms: 200, items: 500, bytes: 4 * 2 ** 20 };

/** Only what a check against a schema takes beyond this counts as time of the run's expressions. */
const ORDINARY_CHECK_MS = 20;

/** Counts what one advance does, against its share and against its run's allowances. */
export class Effort {
  private readonly lastMs = performance.now() + SHARE.ms;
  private bytes = 0;

  constructor(
    private readonly changes: Changes,
    private readonly means: Means,
  ) {}

  get isSpent(): boolean {
    return performance.now() > this.lastMs || this.roomBytes < 0 || this.changes.items.size > 2 * SHARE.items;
  }

  get roomBytes(): number {
    return SHARE.bytes - this.bytes;
  }

  /** For a value that is to be stored. */
  kept(step: Step, json: string): string {
    this.countStored(step, json.length);
    return json;
  }

  countStored({ name }: Step, bytes: number): void {
    this.bytes += bytes;
    spend(this.changes, name, { valueBytes: bytes });
  }

  countRequest({ name }: Step, bytes: number): void {
    this.bytes += bytes;
    spend(this.changes, name, { requestBytes: bytes });
  }

  /** Why a JSON Schema cannot be used, or why this JSON text does not fit it. */
  async problemIn({ name }: Step, schema: object, json?: string): Promise<string | undefined> {
    const { problem, cpuMs } = await this.means.check(schema, json);
    spend(this.changes, name, { cpuMs: Math.max(cpuMs - ORDINARY_CHECK_MS, 0) });
    return problem;
  }

  async one(step: Step, place: string, evaluation: Evaluation): Promise<Evaluated> {
    return (await this.evaluate(step, place, [evaluation]))[0] ?? { error: TOO_SLOW };
  }

  /** Gives at least the first result. */
  async evaluate({ name, needs, list }: Step, place: string, evaluations: Evaluation[]): Promise<Evaluated[]> {
    const hasItems = list !== undefined && evaluations[0]?.index !== undefined;
    const { results, cpuMs } = await this.means.evaluate(
      name,
      hasItems ? [...needs, itemsOf(name)] : needs,
      evaluations,
    );
    spend(this.changes, name, { cpuMs, evaluations: results.length });
    await collectGarbageOf(results.reduce((bytes, { json = '' }) => bytes + json.length, 0));
    return results.map((result) =>
      result.error ? { error: { ...result.error, message: `${place}: ${result.error.message}.` } } : result,
    );
  }
}
