import { createContext, Script } from 'node:vm';
import type { ParseResult } from '@marcbachmann/cel-js';
import { asArray, isText, messageOf, WORKFLOW_LIMITS } from '@sluice/contracts';
import type { Parent } from '@sluice/runtime';
import { LRUCache } from 'lru-cache';
import { buffer } from 'node:stream/consumers';
import { mapTemplate, splitHoles } from './holes.js';
import { parseExpression, reasonOf } from './language.js';
import { type Evaluated, type Evaluation, INPUT, itemsOf, type Question, type Reply, TOO_SLOW } from './questions.js';
import { fromJson, toJson, TooLargeError } from './values.js';

/** After this long, or this much output, it answers with what it has. */
const SLICE = { ms: 50, length: 4 * 2 ** 20 };

/** A wide step is asked about many times, and would otherwise send and parse its run's values each time. */
const values = new LRUCache<string, { value: unknown }>({
  max: 2000,
  maxSize: 2.5 * WORKFLOW_LIMITS.valueBytes,
  ttl: 30_000,
  ttlAutopurge: true,
  updateAgeOnGet: true,
});
const parsed = new LRUCache<string, ParseResult>({
  max: 2000,
  ttl: 30_000,
  ttlAutopurge: true,
  memoMethod: (source): ParseResult => parseExpression(source, { hasItem: true, hasRound: true, hasArgs: true }),
});

/** Only a script can be given a time limit. */
const timed = { script: new Script('work()'), context: createContext({ work: (): void => undefined }) };

function perform({ kind, source }: Evaluation, scope: object): Evaluated {
  if (kind === 'template') {
    let room = WORKFLOW_LIMITS.valueBytes;
    const fill = (part: string, place: number): string => {
      const value: unknown = place % 2 === 0 ? part : parsed.memo(part)(scope);
      const text = isText(value) ? value : toJson(value);
      if ((room -= text.length) < 0) throw new TooLargeError();
      return text;
    };
    const filled = mapTemplate(JSON.parse(source), {
      text: (text) => splitHoles(text).map(fill).join(''),
      expression: (part): unknown => parsed.memo(part)(scope),
    });
    return { json: toJson(filled) };
  }
  const value: unknown = parsed.memo(source)(scope);
  if (kind === 'condition' && typeof value !== 'boolean') throw new Error('It must be true or false');
  if (kind !== 'list') return { json: toJson(value) };
  if (!Array.isArray(value)) throw new Error('It must be a list');
  return { json: toJson(value), count: value.length };
}

function withHint(reason: string, source: string): string {
  const key = /^No such key: (\w+)$/.exec(reason)?.[1];
  return key && source.includes(`.json.${key}`) ? `${reason}. If an answer is not JSON, its json is null` : reason;
}

function attempt(evaluation: Evaluation, step: string, known: Map<string, unknown>): Evaluated {
  try {
    const previous = evaluation.previous === undefined ? null : fromJson(evaluation.previous);
    const [index, round] = [evaluation.index ?? 0, evaluation.round ?? 0];
    const item = asArray(known.get(itemsOf(step)))[index] ?? null;
    const steps = new Map([...known].filter(([name]) => /^\w+$/.test(name))).set(step, previous);
    const result = perform(evaluation, {
      input: known.get(INPUT) ?? null,
      steps,
      item,
      index: BigInt(index),
      round: BigInt(round),
      previous,
      args: fromJson(evaluation.args ?? 'null'),
    });
    // So far it has been counted in characters.
    if (Buffer.byteLength(result.json ?? '') > WORKFLOW_LIMITS.valueBytes) throw new TooLargeError();
    return result;
  } catch (error) {
    const isTooLarge = error instanceof TooLargeError || /Invalid (string|array) length/.test(messageOf(error));
    return {
      error: isTooLarge
        ? { code: 'value_too_large', message: new TooLargeError().message }
        : { code: 'expression_failed', message: withHint(reasonOf(error), evaluation.source) },
    };
  }
}

function cpuMsSince(before: NodeJS.CpuUsage): number {
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000;
}

async function valuesFor({ runId, needs, uncommitted }: Question, parent: Parent): Promise<Map<string, unknown>> {
  const known = new Map<string, unknown>();
  for (const name of needs) {
    const key = uncommitted.includes(name) ? undefined : `${runId} ${name}`;
    let entry = key === undefined ? undefined : values.get(key);
    if (!entry) {
      const json = (await buffer(parent.read(name))).toString();
      entry = { value: fromJson(json) };
      if (key !== undefined) values.set(key, entry, { size: json.length });
    }
    known.set(name, entry.value);
  }
  return known;
}

/** It may take any time or memory that an expression's author likes, so it runs only in a helper. */
export async function evaluate(question: Question, parent: Parent): Promise<Reply> {
  const { step, evaluations } = question;
  const cpuAtStart = process.cpuUsage();
  const known = await valuesFor(question, parent);
  const results: Evaluated[] = [];
  const [lastMs, cpuBefore] = [performance.now() + SLICE.ms, process.cpuUsage()];
  timed.context.work = (): void => {
    let length = 0;
    for (const evaluation of evaluations) {
      const result = attempt(evaluation, step, known);
      results.push(result);
      if ((length += result.json?.length ?? 0) > SLICE.length || performance.now() > lastMs) return;
    }
  };
  const hasNone = (): boolean => results.length === 0;
  for (let tries = 0; hasNone(); tries++) {
    try {
      timed.script.runInContext(timed.context, { timeout: SLICE.ms + WORKFLOW_LIMITS.expressionMs });
    } catch {
      // On a busy machine the time may have gone to others, which is no fault of the expression's.
      if (hasNone() && (cpuMsSince(cpuBefore) > WORKFLOW_LIMITS.expressionMs || tries === 3))
        results.push({ error: TOO_SLOW });
    }
  }
  timed.context.work = undefined;
  return { results, cpuMs: cpuMsSince(cpuAtStart) };
}
