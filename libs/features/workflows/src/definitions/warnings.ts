import { asArray, asObject, type Endpoint, isObject, isText, quote, type WorkflowDefinition } from '@sluice/contracts';

// A `{{…}}` gives a text wherever it stands. These rules find those that were meant to give a list or a number, and other likely slips.
// A definition that has one is still accepted, since the step may never be reached.

export interface Warning {
  message: string;
  /** The step cannot do what was meant. Otherwise that depends on the input. */
  isCertain: boolean;
}

/** A text with holes. It has a `source` if it is one hole and nothing else. */
export interface Hole {
  path: string;
  source: string | undefined;
  type: string;
}

const NUMBER_FIELD =
  /^\.(max_\w*tokens|temperature|top_[pkan]|min_p|n|seed|dimensions|\w+_penalty|top_logprobs|duration|speed|reasoning\.max_tokens|thinking\.budget_tokens)$/;
const LIST_FIELD =
  /^\.(messages|documents|tools|models|modalities|plugins|stop_sequences|provider\.(order|only|ignore))$/;
const SCHEMA_TYPES = new Map([
  ['array', 'list'],
  ['object', 'map'],
  ['number', 'double'],
  ['integer', 'int'],
  ['string', 'string'],
]);

/** CEL knows no type for the input or for a step, but the definition often does. */
export function typeBy({ input_schema: schema, steps }: WorkflowDefinition, source: string, checked: string): string {
  const [root, ...names] = source.split('.');
  if (checked !== 'dyn') return checked;
  const step = root === 'steps' && names.length === 1 ? steps[names[0] ?? ''] : undefined;
  if (step?.for_each !== undefined || step?.search) return 'list';
  if (root !== 'input') return checked;
  const { type } = names.reduce((outer, name) => asObject(asObject(outer.properties)[name]), asObject(schema));
  return SCHEMA_TYPES.get(isText(type) ? type : '') ?? checked;
}

function warning({ source = '…' }: Hole, fact: string, isCertain: boolean): Warning {
  return { message: `${fact}. Write { $expr: ${quote(source)} }`, isCertain };
}

export function warningInCall(endpoint: Endpoint, hole: Hole): Warning | undefined {
  const { path, source, type } = hole;
  const needed = NUMBER_FIELD.test(path) ? 'a number' : LIST_FIELD.test(path) && 'a list';
  if (needed) return warning(hole, `This needs ${needed}, but a {{…}} gives a text`, true);
  const takesEither = path === '.stop' || (path === '.input' && endpoint === '/v1/embeddings');
  if (!takesEither || source === undefined) return undefined;
  if (type.startsWith('list')) return warning(hole, 'A {{…}} turns this list into one text', true);
  const isLikelyText = type !== 'dyn' || /(^item|\.text)$/.test(source);
  return isLikelyText ? undefined : warning(hole, 'If this is a list, a {{…}} turns it into one text', false);
}

export function warningInRequest(hole: Hole): Warning | undefined {
  if (hole.path === '.body' && hole.source !== undefined && hole.type !== 'string')
    return warning(hole, 'A {{…}} makes the whole body one text', false);
  const isTyped = hole.path.startsWith('.body.') && /^(list|map|int|double|bool)/.test(hole.type);
  return isTyped ? warning(hole, `A {{…}} sends this ${hole.type.replace(/<.*/, '')} as a text`, false) : undefined;
}

/** For a member that its schema does not list. */
export function warningOfMember(schema: object | undefined, root: string, name: string): Warning | undefined {
  const { properties, required } = asObject(schema);
  if (
    !isObject(properties) ||
    '$expr' in properties ||
    Object.hasOwn(properties, name) ||
    asArray(required).includes(name)
  )
    return undefined;
  const listed =
    Object.keys(properties)
      .slice(0, 10)
      .map((one) => quote(one))
      .join(', ') || 'nothing';
  return { message: `The schema of ${root} has no ${quote(name)}. It has ${listed}`, isCertain: false };
}
