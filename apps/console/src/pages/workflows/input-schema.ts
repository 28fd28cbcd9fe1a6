import { counted } from '../../format';

export interface JsonSchema {
  type?: unknown;
  title?: string;
  description?: string;
  enum?: unknown[];
  format?: string;
  required?: string[];
  properties?: Record<string, JsonSchema>;
  items?: JsonSchema;
  minimum?: number;
  maximum?: number;
  exclusiveMinimum?: number;
  exclusiveMaximum?: number;
  minLength?: number;
  maxLength?: number;
  minItems?: number;
  maxItems?: number;
}

/** What a field holds: a text, or the JSON of each choice that is ticked. */
export type Entered = string | string[] | undefined;

type Kind = 'choice' | 'number' | 'day' | 'text' | 'ticks' | 'lines' | 'json';

export function kindOf({ type, enum: choices, format, items }: JsonSchema): Kind {
  if (choices || type === 'boolean') return 'choice';
  if (type === 'number' || type === 'integer') return 'number';
  if (type === 'string') return format === 'date' ? 'day' : 'text';
  if (type === 'array' && items?.enum) return 'ticks';
  return type === 'array' && items?.type === 'string' ? 'lines' : 'json';
}

function linesOf(text: string): string[] {
  return text.split('\n').flatMap((line) => line.trim() || []);
}

/** A list that is required may still be empty. */
export function valueOf(entered: Entered, schema: JsonSchema, isRequired: boolean): unknown {
  const kind = kindOf(schema);
  if (!entered?.length) return isRequired && (kind === 'ticks' || kind === 'lines') ? [] : undefined;
  if (Array.isArray(entered)) return entered.map((choice): unknown => JSON.parse(choice));
  if (kind === 'lines') return linesOf(entered);
  if (kind === 'text' || kind === 'day') return entered;
  if (kind === 'number') return Number(entered);
  try {
    return JSON.parse(entered);
  } catch {
    return entered;
  }
}

/** What bounds a number, the length of a text, or the length of a list. */
function boundsOf(schema: JsonSchema): { least?: number; most?: number; above?: number; below?: number } {
  const kind = kindOf(schema);
  if (kind === 'text') return { least: schema.minLength, most: schema.maxLength };
  if (kind === 'ticks' || kind === 'lines') return { least: schema.minItems, most: schema.maxItems };
  if (kind !== 'number') return {};
  return {
    least: schema.minimum,
    most: schema.maximum,
    above: schema.exclusiveMinimum,
    below: schema.exclusiveMaximum,
  };
}

function rangeOf(schema: JsonSchema, noun?: string): string {
  const { least, most, above, below } = boundsOf(schema);
  const amount = (size: number): string => (noun ? counted(size, noun) : String(size));
  if (least !== undefined && most !== undefined)
    return least === most ? `exactly ${amount(most)}` : `from ${least} to ${amount(most)}`;
  return [
    least !== undefined && `at least ${amount(least)}`,
    above !== undefined && `more than ${amount(above)}`,
    most !== undefined && `at most ${amount(most)}`,
    below !== undefined && `less than ${amount(below)}`,
  ]
    .filter(Boolean)
    .join(' and ');
}

/** What a field takes, in a sentence. Empty where that is plain to see. */
export function adviceOf(schema: JsonSchema): string {
  const [kind, range] = [kindOf(schema), rangeOf(schema)];
  if (kind === 'lines') return `Write one on each line${range && `, ${range} in all`}.`;
  if (kind === 'ticks') return `Tick ${range || 'all that apply'}.`;
  if (!range) return '';
  if (kind === 'text') return `Write ${rangeOf(schema, 'character')}.`;
  return `Write a ${schema.type === 'integer' ? 'whole ' : ''}number that is ${range}.`;
}

/** The server checks the whole schema. This finds the usual faults first, to say them plainly. */
export function faultOf(entered: string | string[], schema: JsonSchema): string | undefined {
  const kind = kindOf(schema);
  let size: number;
  if (Array.isArray(entered)) size = entered.length;
  else if (kind === 'lines') size = linesOf(entered).length;
  else if (kind !== 'number') size = Array.from(entered).length;
  else if (/^-?\d+(\.\d+)?$/.test(entered)) size = Number(entered);
  else return schema.type === 'integer' ? 'Write a whole number such as 7.' : 'Write a number such as 1000 or -0.5.';
  if (schema.type === 'integer' && !Number.isInteger(size)) return 'Write a whole number such as 7.';
  const { least = -Infinity, most = Infinity, above = -Infinity, below = Infinity } = boundsOf(schema);
  if (size >= least && size <= most && size > above && size < below) return undefined;
  const [under, over] = kind === 'number' ? ['low', 'high'] : kind === 'text' ? ['short', 'long'] : ['few', 'many'];
  return `That is too ${size < least || size <= above ? under : over}. ${adviceOf(schema)}`;
}
