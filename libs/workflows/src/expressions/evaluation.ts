import { createContext, Script } from 'node:vm';
import type { ParseResult } from '@marcbachmann/cel-js';
import { asArray, isText, messageOf, WORKFLOW_LIMITS } from '@sluice/contracts';
import { LRUCache } from 'lru-cache';
import { mapTexts, splitHoles } from './holes.js';
import { parseExpression, reasonOf } from './language.js';
import { type Evaluated, INPUT, itemsOf, type Question, type Reply, type Task, TOO_SLOW } from './questions.js';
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
  memoMethod: (source): ParseResult => parseExpression(source, { hasItem: true, hasRound: true }),
});

/** Only a script can be given a time limit. */
const timed = { script: new Script('work()'), context: createContext({ work: (): void => undefined }) };

function perform({ kind, source }: Task, scope: object): Evaluated {
  if (kind === 'template') {
    let room = WORKFLOW_LIMITS.valueBytes;
    const fill = (part: string, place: number): string => {
      const value: unknown = place % 2 === 0 ? part : parsed.memo(part)(scope);
      const text = isText(value) ? value : toJson(value);
      if ((room -= text.length) < 0) throw new TooLargeError();
      return text;
    };
    return { json: JSON.stringify(mapTexts(JSON.parse(source), (text) => splitHoles(text).map(fill).join(''))) };
  }
  const value: unknown = parsed.memo(source)(scope);
  if (kind === 'condition' && typeof value !== 'boolean') throw new Error('It must be true or false');
  if (kind !== 'list') return { json: toJson(value) };
  if (!Array.isArray(value)) throw new Error('It must be a list');
  return { json: toJson(value), count: value.length };
}

function attempt(task: Task, step: string, known: Map<string, unknown>): Evaluated {
  try {
    const previous = task.previous === undefined ? null : fromJson(task.previous);
    const [index, round] = [task.index ?? 0, task.round ?? 0];
    const item = asArray(known.get(itemsOf(step)))[index] ?? null;
    const steps = new Map([...known].filter(([name]) => /^\w+$/.test(name))).set(step, previous);
    return perform(task, {
      input: known.get(INPUT) ?? null,
      steps,
      item,
      index: BigInt(index),
      round: BigInt(round),
      previous,
    });
  } catch (error) {
    const isTooLarge = error instanceof TooLargeError || /Invalid (string|array) length/.test(messageOf(error));
    return {
      error: isTooLarge
        ? { code: 'value_too_large', message: new TooLargeError().message }
        : { code: 'expression_failed', message: reasonOf(error) },
    };
  }
}

/** It may take any time or memory that an expression's author likes, so it runs in a process that can be ended. */
export function evaluate({ runId, step, needs, given = {}, fresh = {}, tasks }: Question): Reply {
  const known = new Map<string, unknown>();
  for (const name of needs) {
    const isFresh = Object.hasOwn(fresh, name);
    const json = isFresh ? fresh[name] : Object.hasOwn(given, name) ? given[name] : undefined;
    const entry = json === undefined ? values.get(`${runId} ${name}`) : { value: fromJson(json) };
    if (!entry) return {};
    if (json !== undefined && !isFresh) values.set(`${runId} ${name}`, entry, { size: json.length + 1 });
    known.set(name, entry.value);
  }

  const results: Evaluated[] = [];
  const [lastMs, cpuBefore] = [performance.now() + SLICE.ms, process.cpuUsage()];
  timed.context.work = (): void => {
    let length = 0;
    for (const task of tasks) {
      const result = attempt(task, step, known);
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
      const { user, system } = process.cpuUsage(cpuBefore);
      if (hasNone() && (user + system > 1000 * WORKFLOW_LIMITS.expressionMs || tries === 3))
        results.push({ error: TOO_SLOW });
    }
  }
  return { results };
}
