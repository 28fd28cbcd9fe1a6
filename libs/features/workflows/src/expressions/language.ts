import { Environment, type ParseResult } from '@marcbachmann/cel-js';
import { messageOf } from '@sluice/contracts';
import { withFunctions } from './functions.js';

const ARITHMETIC = {
  '+': (a: number, b: number): number => a + b,
  '-': (a: number, b: number): number => a - b,
  '*': (a: number, b: number): number => a * b,
  '/': (a: number, b: number): number => a / b,
};

const BASE = withFunctions(
  new Environment({
    homogeneousAggregateLiterals: false,
    enableOptionalTypes: true,
    limits: { maxAstNodes: 5000, maxDepth: 100 },
  }),
)
  .registerVariable('input', 'dyn')
  .registerVariable('steps', 'map');

// JSON does not tell 1 from 1.0, so whole and other numbers must mix.
for (const [sign, apply] of Object.entries(ARITHMETIC))
  for (const types of [`int ${sign} double`, `double ${sign} int`])
    BASE.registerOperator(`${types}: double`, (a: bigint | number, b: bigint | number) => apply(Number(a), Number(b)));

/** Which variables a step has, beside `input` and `steps`. */
export interface Locals {
  hasItem?: boolean;
  hasRound?: boolean;
  hasArgs?: boolean;
}

const environments = new Map<string, Environment>();

/** Throws for bad syntax. */
export function parseExpression(source: string, { hasItem, hasRound, hasArgs }: Locals): ParseResult {
  const name = [hasItem, hasRound, hasArgs].map(Boolean).join();
  let environment = environments.get(name);
  if (!environment) {
    environments.set(name, (environment = BASE.clone()));
    if (hasItem) environment.registerVariable('item', 'dyn').registerVariable('index', 'int');
    if (hasRound) environment.registerVariable('previous', 'dyn').registerVariable('round', 'int');
    if (hasArgs) environment.registerVariable('args', 'dyn');
  }
  return environment.parse(source);
}

/** Without the copy of the source that CEL's errors end with. */
export function reasonOf(error: unknown): string {
  return (messageOf(error).split('\n')[0] ?? '').slice(0, 300).replace(/\.$/, '').toWellFormed();
}
