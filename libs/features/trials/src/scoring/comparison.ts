// Whether two answers say the same, as far as that can be told without a judge.
import { isDeepStrictEqual } from 'node:util';
import { asArray, asObject, type Endpoint, isObject, isText, type JsonObject, parseJson } from '@sluice/contracts';
import { ADAPTERS } from '@sluice/endpoints';

/** A text of up to this many words is a label. Another word is then another answer. */
const LABEL = { words: 4, length: 60 };
const TOOL_CALLS = ['tool_use', 'function_call', 'custom_tool_call'];

export type Comparison = 'same' | 'different' | 'unclear';

/** Longer ones, such as the numbers of parcels and accounts, would be rounded. So would a leading zero. */
const EXACT_NUMBER = /^(?=.{1,15}$)-?(0|[1-9]\d*)(\.\d+)?$/;

function keepLongNumbers(_name: string, value: unknown, { source = '' } = {}): unknown {
  return typeof value === 'number' && source.length > 15 ? source : value;
}

function jsonIn(text: string): unknown {
  const bare = text.trim().replace(/^```\w*\n|```$/g, '');
  try {
    parseJson(bare, 'The answer');
    return JSON.parse(bare, keepLongNumbers);
  } catch {
    return undefined;
  }
}

/** Its tool calls as JSON, without their ids, or else its text. */
export function saidIn(endpoint: Endpoint, answer: JsonObject): string | undefined {
  const { writing } = ADAPTERS[endpoint];
  if (!writing) return undefined;
  const ofChat = asArray(asObject(asObject(asArray(answer.choices)[0]).message).tool_calls).map(asObject);
  const items = [...asArray(answer.content), ...asArray(answer.output)].map(asObject);
  const calls = [
    ...ofChat.map((call) => asObject(call.function ?? call.custom)),
    ...items.filter(({ type }) => TOOL_CALLS.includes(String(type))),
  ].map(({ name, arguments: given, input = given }) => ({
    tool: name,
    arguments: isText(input) ? (jsonIn(input) ?? input) : input,
  }));
  // Calls that are made together have no order.
  if (calls.length > 0) return JSON.stringify(calls.sort((a, b) => String(a.tool).localeCompare(String(b.tool))));
  return writing.textsOf(answer)[0]?.text ?? '';
}

function plain(text: string): string {
  const words = text.normalize('NFKC').toLowerCase().split(/\s+/).filter(Boolean).join(' ');
  return words.length > 2 * LABEL.length ? words : words.replace(/^["'“*`]{1,3}|["'”*`.!。]{1,4}$/g, '');
}

function isSameValue(wanted: unknown, given: unknown): boolean {
  if (typeof wanted === 'object' || typeof given === 'object') return isDeepStrictEqual(wanted, given);
  const [one = '', other = ''] = [wanted, given].map((value) =>
    plain(isText(value) ? value : JSON.stringify(value ?? '')),
  );
  return one === other || ([one, other].every((text) => EXACT_NUMBER.test(text)) && Number(one) === Number(other));
}

export function isProse(text: string): boolean {
  const isShort = text.length <= LABEL.length && plain(text).split(' ').length <= LABEL.words;
  return !isShort && jsonIn(text) === undefined;
}

/** An expected object names only the fields that matter, and an expected label also matches the one field of an object. */
export function compare(reference: string, answer: string, { isExpected }: { isExpected: boolean }): Comparison {
  const [wanted = reference, given = answer] = [jsonIn(reference), jsonIn(answer)];
  let isSame = isSameValue(wanted, given);
  if (isExpected && isObject(given)) {
    const fields = Object.values(given);
    isSame = isObject(wanted)
      ? Object.entries(wanted).every(([name, value]) => isSameValue(value, given[name]))
      : fields.length === 1 && isSameValue(wanted, fields[0]);
  }
  if (isSame) return 'same';
  return isProse(reference) && typeof given !== 'object' ? 'unclear' : 'different';
}
