import type { ASTNode } from '@marcbachmann/cel-js';
import {
  type ApiError,
  asArray,
  asObject,
  badRequest,
  isObject,
  isText,
  quote,
  type WorkflowDefinition,
} from '@sluice/contracts';
import { expressionIn, mapTemplate, splitHoles } from '../expressions/holes.js';
import { type Locals, parseExpression, reasonOf } from '../expressions/language.js';
import { type Formula, INPUT } from '../expressions/questions.js';
import { type Hole, typeBy, type Warning, warningOfMember } from './warnings.js';

/** What is found anywhere in a definition. */
export interface Findings {
  /** Of the members that make a list's value large, those that some expression may read. */
  reads: ('body' | 'messages')[];
  /** The JSON Schemas that are written out, by their places. */
  schemas: [place: string, schema: object][];
  /** Those that are named outright. */
  services: string[];
  collections: string[];
  /** For each wait whose reviewers are all named outright. */
  reviewers: [place: string, names: string[]][];
  warnings: Warning[];
}

const MAX_WARNINGS = 20;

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

/** The names that an expression reads from `input` and `args` with a dot. */
function* membersIn(node: unknown): Generator<[root: string, name: string]> {
  if (Array.isArray(node)) for (const inner of node) yield* membersIn(inner);
  if (!isNode(node) || node.op === 'id') return;
  const [target, key] = asArray(node.args);
  if (node.op === '.' && isNode(target) && target.op === 'id' && isText(key)) yield [target.args, key];
  else yield* membersIn(node.args);
}

export function sourceOf(expression: unknown): string {
  return expressionIn(expression) ?? String(expression);
}

/** Reads the expressions of one step, or of the output. */
export class Reader {
  readonly needs = new Set<string>();
  /** Of the tool that is being read. */
  parameters: object | undefined;

  constructor(
    private readonly definition: WorkflowDefinition,
    readonly findings: Findings,
    private readonly own?: string,
  ) {}

  condition(given: unknown, place: string, locals: Locals): Formula | undefined {
    if (given === undefined) return undefined;
    this.expression(sourceOf(given), place, locals, 'bool');
    return { kind: 'condition', source: sourceOf(given) };
  }

  list(given: unknown, place: string): Formula | undefined {
    if (given === undefined) return undefined;
    this.expression(sourceOf(given), place, {}, 'list');
    return { kind: 'list', source: sourceOf(given) };
  }

  /** An expression, or an object or a list with some in it. */
  value(given: unknown, place: string, locals: Locals): Formula {
    if (typeof given === 'object') return this.template(given, place, locals);
    this.expression(sourceOf(given), place, locals);
    return { kind: 'value', source: sourceOf(given) };
  }

  /** `warn` is asked about each text that has a hole. */
  template(template: unknown, place: string, locals: Locals, warn?: (hole: Hole) => Warning | undefined): Formula {
    const text = (whole: string, path: string): void => {
      let parts: string[];
      try {
        parts = splitHoles(whole);
      } catch (error) {
        throw faultAt(place + path, reasonOf(error));
      }
      const types = parts.flatMap((part, at) => (at % 2 === 1 ? this.expression(part, place + path, locals) : []));
      if (path.endsWith('.expr') && types.length === 0)
        this.warn(place + path, { message: 'This is sent as it is. An expression is written $expr', isCertain: false });
      if (types.length === 0) return;
      const source = types.length === 1 && !parts[0]?.trim() && !parts[2]?.trim() ? parts[1]?.trim() : undefined;
      const type = source === undefined ? 'string' : typeBy(this.definition, source, types[0] ?? 'dyn');
      const warning = warn?.({ path, source, type });
      if (warning) this.warn(place + path, warning);
    };
    mapTemplate(template, { text, expression: (source, path) => this.expression(source, place + path, locals) });
    return { kind: 'template', source: JSON.stringify(template) };
  }

  private warn(place: string, warning: Warning): void {
    const { warnings } = this.findings;
    const message = `${place}: ${warning.message}.`;
    if (warnings.length < MAX_WARNINGS && !warnings.some((one) => one.message === message))
      warnings.push({ ...warning, message });
  }

  private noteMember(root: string, name: string, place: string): void {
    const schema = root === 'input' ? this.definition.input_schema : root === 'args' ? this.parameters : undefined;
    const warning = warningOfMember(schema, root, name);
    if (warning) this.warn(place, warning);
  }

  /** Gives its type. */
  private expression(source: string, place: string, locals: Locals, wanted?: 'bool' | 'list'): string {
    const named = new Set<string>();
    let type: string;
    try {
      const parsed = parseExpression(source, locals);
      const checked = parsed.check();
      if (checked.error) throw checked.error;
      type = checked.type ?? '';
      if (wanted && type !== 'dyn' && !type.startsWith(wanted))
        throw new Error(`It must be ${wanted === 'bool' ? 'true or false' : 'a list'}, but is of the type ${type}`);
      collect(parsed.ast, named);
      for (const [root, name] of membersIn(parsed.ast)) this.noteMember(root, name, place);
    } catch (error) {
      if (source.trimStart().startsWith('{{'))
        throw faultAt(place, 'This is an expression as it stands, so leave out the {{ and }}');
      const at = asObject(asObject(error).range).start;
      const where = typeof at === 'number' ? `at character ${at + 1} of` : 'in';
      throw faultAt(place, `${reasonOf(error)}, ${where} ${quote(source)}`);
    }
    const { reads } = this.findings;
    if (!reads.includes('body') && /\bbody\b/.test(source)) reads.push('body');
    if (!reads.includes('messages') && /\bmessages\b/.test(source)) reads.push('messages');
    for (const name of named) {
      if (name !== INPUT && !Object.hasOwn(this.definition.steps, name))
        throw faultAt(place, `There is no step ${quote(name)}`);
      // A step that repeats may read its own last round.
      if (name !== this.own || !locals.hasRound) this.needs.add(name);
    }
    return type;
  }
}
