import { Environment, type ParseResult } from '@marcbachmann/cel-js';
import { messageOf, WORKFLOW_LIMITS } from '@sluice/contracts';

const ARITHMETIC = {
  '+': (a: number, b: number): number => a + b,
  '-': (a: number, b: number): number => a - b,
  '*': (a: number, b: number): number => a * b,
  '/': (a: number, b: number): number => a / b,
};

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

const BASE = new Environment({
  homogeneousAggregateLiterals: false,
  enableOptionalTypes: true,
  limits: { maxAstNodes: 5000, maxDepth: 100 },
})
  .registerVariable('input', 'dyn')
  .registerVariable('steps', 'map')
  .registerFunction('chunks(string, int): list<string>', (text: string, size: bigint) => chunks(text, Number(size)))
  .registerFunction('range(int): list<int>', (count: bigint) => range(Number(count)));

// JSON does not tell 1 from 1.0, so whole and other numbers must mix.
for (const [sign, apply] of Object.entries(ARITHMETIC))
  for (const types of [`int ${sign} double`, `double ${sign} int`])
    BASE.registerOperator(`${types}: double`, (a: bigint | number, b: bigint | number) => apply(Number(a), Number(b)));

/** Which variables a step has, beside `input` and `steps`. */
export interface Locals {
  hasItem?: boolean;
  hasRound?: boolean;
}

const environments = new Map<string, Environment>();

/** Throws for bad syntax. */
export function parseExpression(source: string, { hasItem = false, hasRound = false }: Locals): ParseResult {
  const name = `${String(hasItem)} ${String(hasRound)}`;
  let environment = environments.get(name);
  if (!environment) {
    environments.set(name, (environment = BASE.clone()));
    if (hasItem) environment.registerVariable('item', 'dyn').registerVariable('index', 'int');
    if (hasRound) environment.registerVariable('previous', 'dyn').registerVariable('round', 'int');
  }
  return environment.parse(source);
}

/** Without the copy of the source that CEL's errors end with. */
export function reasonOf(error: unknown): string {
  return (messageOf(error).split('\n')[0] ?? '').slice(0, 300).replace(/\.$/, '').toWellFormed();
}
