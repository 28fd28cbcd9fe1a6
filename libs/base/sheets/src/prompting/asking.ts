import { type SheetRecipe, UsageError } from '@sluice/contracts';
import type { AnswerShape } from './answers.js';
import { NAME_PATTERN } from '../column-names.js';
import { type Expectation, expectationOf } from './expectation.js';
import { MAX_LINE_BYTES } from '../source.js';

const VARIABLE = new RegExp(String.raw`\{\{(${NAME_PATTERN})\}\}`, 'g');

export type Values = Map<string, string>;

/** What a table must know of the question that is put to its rows. */
export interface Question extends AnswerShape {
  /** The columns that it needs. */
  variables: string[];
  /** Those of them that name files. */
  attach?: string[];
  /** Rows that have an answer keep it. */
  reuse?: boolean;
  expectation?: Expectation;
}

/** How each row becomes a request. */
export interface Asking extends Question {
  bodyOf: (values: Values) => object;
}

interface Means {
  maxRequestBytes?: number;
  /** The upload of a file that a cell names. */
  fileIdOf?: (name: string) => string | undefined;
}

/** All that the table must have. */
export function columnsOf({ variables, expectation }: Question): string[] {
  return [...variables, ...(expectation?.columns ?? [])];
}

export function fileNamesIn(values: Values, attach: string[] = []): string[] {
  return attach.map((column) => values.get(column) ?? '').filter(Boolean);
}

function assertCoherent(recipe: SheetRecipe): void {
  const { endpoint, system, max_tokens: maxTokens, json_schema: schema, attach = [], parameters = {} } = recipe;
  if (endpoint === '/v1/embeddings' && (system ?? maxTokens ?? schema ?? attach[0]) !== undefined)
    throw new UsageError('Embeddings take only a text: no instructions, schema, longest answer or attached file.');
  if (recipe.template !== undefined && (endpoint === '/v1/embeddings' || (system ?? attach[0]) !== undefined))
    throw new UsageError('A template takes no instructions or attached file, and makes no embedding.');
  if (schema && 'response_format' in parameters)
    throw new UsageError('Give a schema or the parameter response_format, not both.');
  if (maxTokens !== undefined && 'max_tokens' in parameters)
    throw new UsageError('The longest answer is given twice. Leave out the parameter max_tokens.');
}

/** One pass over each text, so that a cell's own braces stay text. */
function fillerOf(values: Values, maxBytes: number): (text: string) => string {
  // Counted on the way, since a prompt can name one long cell over and over.
  let bytes = 0;
  const valueOf = (_all: string, name: string): string => {
    const value = values.get(name.trim()) ?? '';
    if ((bytes += Buffer.byteLength(JSON.stringify(value))) <= maxBytes) return value;
    const size = `${Math.floor(maxBytes / 2 ** 20)} MB`;
    throw new UsageError(`With its cells filled in, a row's prompt is larger than ${size}. Name each column once.`);
  };
  return (text) => text.replace(VARIABLE, valueOf);
}

export function askingByPrompt(
  recipe: SheetRecipe,
  { maxRequestBytes = MAX_LINE_BYTES, fileIdOf }: Means = {},
): Asking {
  assertCoherent(recipe);
  const { model, prompt, system, max_tokens: maxTokens, json_schema: schema, attach = [], parameters, reuse } = recipe;
  const { endpoint = '/v1/chat/completions', template } = recipe;
  const names = Array.from(`${prompt} ${system ?? ''}`.matchAll(VARIABLE), ([, name = '']) => name.trim());
  const variables = [...new Set([...attach, ...names])];
  if (variables.length === 0) throw new UsageError("The prompt must name a column, as in 'Summarise: {{text}}'.");
  const format = schema && {
    type: 'json_schema',
    json_schema: { name: 'answer', strict: schema.additionalProperties === false, schema },
  };
  return {
    ...{ endpoint, variables, attach, reuse },
    fields: schema && Object.keys(schema.properties),
    expectation: expectationOf(recipe.expected, schema?.properties),
    bodyOf(values) {
      if (template !== undefined)
        return { model, template, variables: Object.fromEntries(values), max_tokens: maxTokens, ...parameters };
      const fill = fillerOf(values, maxRequestBytes);
      const text = fill(prompt);
      if (endpoint === '/v1/embeddings') return { model, input: text, ...parameters };
      const files = fileNamesIn(values, attach).map((name) => ({ type: 'file', file: { file_id: fileIdOf?.(name) } }));
      const messages = [
        ...(system === undefined ? [] : [{ role: 'system', content: fill(system) }]),
        { role: 'user', content: files.length === 0 ? text : [...files, { type: 'text', text }] },
      ];
      return { model, messages, max_tokens: maxTokens, response_format: format, ...parameters };
    },
  };
}
