import { asObject, isObject, isTooDeep, messageOf, tryParseJson } from '@sluice/contracts';
import { Ajv, type ValidateFunction } from 'ajv';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { jsonrepair } from 'jsonrepair';
import { LRUCache } from 'lru-cache';
import { jsonCandidatesIn } from './find-json.js';

/** With no text, only the schema is checked. */
export interface Question {
  schemaText?: string;
  text?: string;
  mayRepair?: boolean;
}

export type Verdict = { text: string; problem?: undefined } | { problem: string; text?: undefined };

const compiled = new LRUCache<string, ValidateFunction>({
  max: 200,
  maxSize: 8 * 2 ** 20,
  sizeCalculation: (_, key) => key.length,
});

function compile(schemaText: string): ValidateFunction {
  const known = compiled.get(schemaText);
  if (known) return known;
  const parsed: unknown = JSON.parse(schemaText);
  if (!isObject(parsed)) throw new Error('It is not a JSON object');
  const Dialect = /draft-0|2019-09/.test(String(parsed.$schema)) ? Ajv : Ajv2020;
  // An instance for each schema, so that no caller's `$id` can clash with another's.
  const ajv = new Dialect({
    strict: false,
    meta: false,
    validateSchema: false,
    validateFormats: false,
    unicodeRegExp: false,
    ownProperties: true,
    logger: false,
  });
  // An `$async` schema would answer with a promise, which reads as valid.
  const validate = ajv.compile({ ...parsed, $async: undefined });
  compiled.set(schemaText, validate);
  return validate;
}

function repaired(text: string): string {
  // Given prose, jsonrepair would make a JSON string or list of it.
  if (!/^[[{]/.test(text) || tryParseJson(text) !== undefined) return text;
  try {
    return jsonrepair(text);
  } catch {
    return text;
  }
}

function verdictOn(json: string, validate: ValidateFunction | undefined): Verdict {
  const value = isTooDeep(json) ? undefined : tryParseJson(json);
  if (value === undefined) return { problem: 'It is not JSON' };
  if (!validate)
    return typeof value === 'object' && value !== null ? { text: json } : { problem: 'It is no JSON object or list' };
  if (validate(value)) return { text: json };
  const { instancePath, message } = asObject(validate.errors?.[0]);
  return { problem: `${String(instancePath).slice(0, 200) || 'It'} ${String(message).slice(0, 200)}` };
}

/** May take any time or memory that the schema's author likes, so a server runs it only in a helper. */
export function judge({ schemaText, text, mayRepair }: Question): Verdict {
  try {
    const validate = schemaText === undefined ? undefined : compile(schemaText);
    if (text === undefined) return { text: '' };
    if (!mayRepair || tryParseJson(text) !== undefined) return verdictOn(text, validate);
    let first: Verdict | undefined;
    for (const candidate of jsonCandidatesIn(text, (one) => tryParseJson(repaired(one)) !== undefined)) {
      const verdict = verdictOn(repaired(candidate), validate);
      if (verdict.problem === undefined) return verdict;
      first ??= verdict;
    }
    return first ?? { problem: 'It is not JSON' };
  } catch (error) {
    return { problem: messageOf(error).slice(0, 200) };
  }
}
