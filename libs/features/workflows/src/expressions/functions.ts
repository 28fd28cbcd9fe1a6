import type { ASTNode, Environment } from '@marcbachmann/cel-js';
import { isText, isTooDeep, tryParseJson, WORKFLOW_LIMITS } from '@sluice/contracts';
import { fromJson, toJson, TooLargeError } from './values.js';

// The functions that Sluice adds to CEL.

/** Parts of at most `size` characters, which end at a paragraph, a sentence or a word where one is near. */
function chunks(text: string, size: number): string[] {
  if (size < 1) throw new Error('chunks needs a size of at least 1');
  const parts: string[] = [];
  for (let at = 0; at < text.length;) {
    let part = text.slice(at, at + size);
    const ends =
      at + size < text.length ? ['\n\n', '. ', '\n', ' '].map((mark) => part.lastIndexOf(mark) + mark.length) : [];
    part = part.slice(
      0,
      ends.find((end) => end > Math.max(size / 2, 1)),
    );
    if (part.length > 1 && /[\ud800-\udbff]$/.test(part)) part = part.slice(0, -1);
    parts.push(part);
    at += part.length;
  }
  return parts;
}

function range(count: number): bigint[] {
  if (count > WORKFLOW_LIMITS.items) throw new Error(`range may give at most ${WORKFLOW_LIMITS.items} numbers`);
  return Array.from({ length: count }, (_, index) => BigInt(index));
}

function isNumber(value: unknown): value is number | bigint {
  return typeof value === 'number' || typeof value === 'bigint';
}

/** A skipped item is null, and adds nothing. */
function sum(list: unknown[]): number | bigint {
  const numbers = list.filter(isNumber);
  if (list.some((value) => value !== null && !isNumber(value))) throw new Error('sum needs a list of numbers');
  if (numbers.every((value) => typeof value === 'bigint')) return numbers.reduce((total, value) => total + value, 0n);
  // Otherwise amounts of 0.1 and 0.2 would not equal a total of 0.3.
  return Number(numbers.reduce<number>((total, value) => total + Number(value), 0).toPrecision(15));
}

function flatten(list: unknown[]): unknown[] {
  const count = list.reduce<number>((total, inner) => total + (Array.isArray(inner) ? inner.length : 1), 0);
  if (count > WORKFLOW_LIMITS.valueBytes / 2) throw new TooLargeError();
  return list.flat();
}

function json(value: unknown): unknown {
  if (!isText(value)) return toJson(value);
  if (isTooDeep(value)) throw new TooLargeError();
  if (tryParseJson(value) === undefined) throw new Error('json was given a text that is not JSON');
  return fromJson(value);
}

/** Items with equal keys keep their order, and those with null come last. */
function sorted(list: unknown, keyOf: (item: unknown) => unknown): unknown[] {
  if (!Array.isArray(list)) throw new Error('sortBy needs a list');
  const pairs = list.map((item: unknown) => ({ item, key: keyOf(item) ?? null }));
  const keyed = pairs.filter(({ key }) => key !== null) as { item: unknown; key: number | string }[];
  const kinds = [isNumber, isText, (key: unknown): boolean => key instanceof Date || typeof key === 'boolean'];
  if (!kinds.some((isOfKind) => keyed.every(({ key }) => isOfKind(key))))
    throw new Error('The keys of sortBy must be all numbers, or all texts');
  keyed.sort((a, b) => Number(a.key > b.key) - Number(a.key < b.key));
  return [...keyed, ...pairs.filter(({ key }) => key === null)].map(({ item }) => item);
}

/** What the library hands to a macro, for which it has no types. */
interface Scope {
  forkWithVariable: (name: string, type: unknown) => Scope;
  reuse: (outer: Scope) => Scope;
  setIterValue: (value: unknown, runner: Runner) => Scope;
}
interface Runner {
  run: (node: ASTNode, scope: Scope) => unknown;
}
interface Checker {
  check: (node: ASTNode, scope: Scope) => unknown;
  getType: (name: string) => unknown;
}

/** `list.sortBy(name, key)`, which binds a name as `map` does. */
function sortByMacro({ receiver, args: [name, key] }: { receiver: ASTNode; args: [ASTNode, ASTNode] }): object {
  if (name.op !== 'id') throw new Error('Write it as in rows.sortBy(row, row.price)');
  let inner: Scope;
  return {
    async: false,
    typeCheck(checker: Checker, _macro: unknown, scope: Scope): unknown {
      checker.check(receiver, scope);
      checker.check(key, (inner = scope.forkWithVariable(name.args, checker.getType('dyn'))));
      return checker.getType('list');
    },
    evaluate: (runner: Runner, _macro: unknown, scope: Scope): unknown[] =>
      sorted(runner.run(receiver, scope), (item) => runner.run(key, inner.reuse(scope).setIterValue(item, runner))),
  };
}

function memberOf(item: unknown, name: string): unknown {
  const members = item instanceof Map ? item : new Map(Object.entries(item ?? {}));
  if (item !== null && !members.has(name)) throw new Error(`An item of sortBy has no member ${name.slice(0, 100)}`);
  return members.get(name);
}

export function withFunctions(environment: Environment): Environment {
  return environment
    .registerFunction('chunks(string, int): list<string>', (text: string, size: bigint) => chunks(text, Number(size)))
    .registerFunction('range(int): list<int>', (count: bigint) => range(Number(count)))
    .registerFunction('sum(list): dyn', sum)
    .registerFunction('list.sum(): dyn', sum)
    .registerFunction('flatten(list): list', flatten)
    .registerFunction('list.flatten(): list', flatten)
    .registerFunction('urlEncode(dyn): string', (value: unknown) =>
      encodeURIComponent((isText(value) ? value : toJson(value)).toWellFormed()),
    )
    .registerFunction('json(dyn): dyn', json)
    .registerFunction('list.sortBy(ast, ast): list', sortByMacro)
    .registerFunction('sortBy(list, string): list', (list: unknown[], name: string) =>
      sorted(list, (item) => memberOf(item, name)),
    );
}
