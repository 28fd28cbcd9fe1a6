import type { ASTNode, ParseResult } from '@marcbachmann/cel-js';
import {
  ApiError,
  asArray,
  asObject,
  badRequest,
  type Endpoint,
  ENDPOINTS,
  isObject,
  isText,
  quote,
  type StepDefinition,
  stepNameSchema,
  type StepSummary,
  validate,
  WORKFLOW_LIMITS,
  type WorkflowDefinition,
} from '@sluice/contracts';
import { z } from 'zod';
import { mapTexts, splitHoles } from '../expressions/holes.js';
import { type Locals, parseExpression, reasonOf } from '../expressions/language.js';
import { INPUT } from '../expressions/questions.js';

/** A step that has been checked. */
export interface Step extends Omit<StepDefinition, 'after'> {
  name: string;
  kind: StepSummary['kind'];
  endpoint: Endpoint;
  /** The steps that must have ended first. */
  after: string[];
  /** The run's values that its expressions name. */
  needs: string[];
}

/** A definition that has been checked. */
export interface Graph {
  /** Each comes after those that it waits for. */
  steps: Step[];
  output: { source: string; needs: string[] };
  /** Some expression may read an answer's `body`. */
  readsBodies: boolean;
}

export function faultAt(place: string, reason: string): ApiError {
  return badRequest('invalid_workflow', `${place}: ${reason}.`, place);
}

function isNode(value: unknown): value is ASTNode {
  return isObject(value) && 'op' in value && 'args' in value;
}

/** Adds the values that an expression names. */
function collect(node: unknown, needs: Set<string>): void {
  if (Array.isArray(node)) for (const inner of node) collect(inner, needs);
  if (!isNode(node)) return;
  const [target, key] = asArray(node.args);
  const name = node.op.startsWith('.') ? key : node.op.startsWith('[') && isNode(key) && key.op === 'value' && key.args;
  if (isNode(target) && target.op === 'id' && target.args === 'steps' && isText(name)) needs.add(name);
  else if (node.op !== 'id') collect(node.args, needs);
  else if (node.args === 'input') needs.add(INPUT);
  else if (node.args === 'steps') throw new Error('Name one step, as in steps.summary');
}

/** Reads the expressions of one step, or of the output. */
class Reader {
  readonly needs = new Set<string>();
  readsBodies = false;

  constructor(
    private readonly names: string[],
    private readonly own?: string,
  ) {}

  expression(
    source: string | number | boolean | undefined,
    place: string,
    locals: Locals,
    wanted?: 'bool' | 'list',
  ): void {
    if (source === undefined) return;
    const named = new Set<string>();
    try {
      const parsed: ParseResult = parseExpression(String(source), locals);
      const { type = '', error } = parsed.check();
      if (error) throw error;
      if (wanted && type !== 'dyn' && !type.startsWith(wanted))
        throw new Error(`It must be ${wanted === 'bool' ? 'true or false' : 'a list'}, but is of the type ${type}`);
      collect(parsed.ast, named);
    } catch (error) {
      const at = asObject(asObject(error).range).start;
      throw faultAt(
        place,
        `${reasonOf(error)}, ${typeof at === 'number' ? `at character ${at + 1} of` : 'in'} ${quote(String(source))}`,
      );
    }
    this.readsBodies ||= /\bbody\b/.test(String(source));
    for (const name of named) {
      if (name !== INPUT && !this.names.includes(name)) throw faultAt(place, `There is no step ${quote(name)}`);
      // A step that repeats may read its own last round.
      if (name !== this.own || !locals.hasRound) this.needs.add(name);
    }
  }

  template(template: unknown, place: string, locals: Locals): void {
    mapTexts(template, (text, path) => {
      let parts: string[];
      try {
        parts = splitHoles(text);
      } catch (error) {
        throw faultAt(place + path, reasonOf(error));
      }
      for (const [at, part] of parts.entries()) if (at % 2 === 1) this.expression(part, place + path, locals);
      return text;
    });
  }
}

function readStep(name: string, given: StepDefinition, reader: Reader, names: string[], place: string): Step {
  const named = stepNameSchema.safeParse(name);
  if (!named.success) throw faultAt(place, named.error.issues[0]?.message ?? '');
  const { endpoint: inCall, ...call } = given.call ?? {};
  const endpoint = validate(
    z.enum(ENDPOINTS).default('/v1/chat/completions'),
    given.endpoint ?? inCall,
    `${place}.endpoint`,
  );
  if (call.stream === true) throw faultAt(`${place}.call.stream`, 'A step cannot stream');

  const locals = { hasItem: given.for_each !== undefined, hasRound: given.repeat !== undefined };
  reader.expression(given.if, `${place}.if`, {}, 'bool');
  reader.expression(given.for_each, `${place}.for_each`, {}, 'list');
  reader.expression(given.value, `${place}.value`, locals);
  reader.expression(given.repeat?.until, `${place}.repeat.until`, locals, 'bool');
  reader.template(call, `${place}.call`, locals);
  reader.template(given.wait?.message, `${place}.wait.message`, locals);
  const earlier = [given.after ?? []].flat();
  const unknown = earlier.find((other) => !names.includes(other));
  if (unknown !== undefined) throw faultAt(`${place}.after`, `There is no step ${quote(unknown)}`);

  const after = names.filter((other) => reader.needs.has(other) || earlier.includes(other));
  const kind = given.call ? 'call' : given.wait ? 'wait' : 'value';
  return { ...given, name, kind, endpoint, call: given.call && call, after, needs: [...reader.needs] };
}

function inOrder(steps: Step[], within: string): Step[] {
  const ordered = new Set<Step>();
  const visit = (step: Step, path: string[]): void => {
    if (path.includes(step.name)) {
      const circle = [...path.slice(path.indexOf(step.name)), step.name].join(' → ');
      throw faultAt(`${within}steps.${step.name}`, `These steps wait for each other in a circle: ${circle}`);
    }
    if (ordered.has(step)) return;
    for (const other of steps) if (step.after.includes(other.name)) visit(other, [...path, step.name]);
    ordered.add(step);
  };
  for (const step of steps) visit(step, []);
  return [...ordered];
}

export function mostRoundsOf({ max_items: items = 1, repeat }: Step): number {
  return items * (repeat?.max ?? 1);
}

export function assertDefinitionFits(json: string, within: string): void {
  if (json.length > WORKFLOW_LIMITS.definitionBytes)
    throw faultAt(`${within}steps`, `A definition may have at most ${WORKFLOW_LIMITS.definitionBytes / 1024} kB`);
}

/**
 * Throws an error that names the place of the first fault. `within` is the field that holds the definition, with its dot.
 * An expression's type can double with each link of a chain, so a server calls this only in a helper.
 */
export function graphOf(definition: WorkflowDefinition, within = ''): Graph {
  assertDefinitionFits(JSON.stringify(definition), within);
  const names = Object.keys(definition.steps);
  const readers: Reader[] = [];
  const steps = Object.entries(definition.steps).map(([name, given]) => {
    const reader = new Reader(names, name);
    readers.push(reader);
    return readStep(name, given, reader, names, `${within}steps.${name.slice(0, 100)}`);
  });
  if (steps.reduce((count, step) => count + mostRoundsOf(step), 0) > WORKFLOW_LIMITS.turns)
    throw faultAt(
      `${within}steps`,
      `The items and rounds of all steps may multiply to at most ${WORKFLOW_LIMITS.turns}`,
    );

  const source = String(definition.output ?? `steps['${names.at(-1) ?? ''}']`);
  const output = new Reader(names);
  output.expression(source, `${within}output`, {});
  return {
    steps: inOrder(steps, within),
    output: { source, needs: [...output.needs] },
    readsBodies: [output, ...readers].some(({ readsBodies }) => readsBodies),
  };
}
