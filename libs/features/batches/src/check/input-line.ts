import {
  badRequest,
  type Endpoint,
  isObject,
  type JsonObject,
  normaliseEndpoint,
  parseJson,
  quote,
  splitMembers,
  withMembers,
} from '@sluice/contracts';
import type { SentRequest } from '@sluice/prompts';

const MAX_CUSTOM_ID_LENGTH = 512;

export function parseLine(text: string): JsonObject & { custom_id: string } {
  let line: unknown;
  try {
    line = parseJson(text, 'The line');
  } catch (error) {
    const hint = /^[[{]$|^\[\s*\{/.test(text) ? ' A batch file has one whole JSON object on each line.' : '';
    throw badRequest('invalid_json_line', (error as Error).message + hint);
  }
  if (!isObject(line)) throw badRequest('invalid_json_line', 'The line must be a JSON object with custom_id and body.');
  const { custom_id: customId } = line;
  if (typeof customId !== 'string' || customId === '' || customId.length > MAX_CUSTOM_ID_LENGTH) {
    throw badRequest(
      'invalid_custom_id',
      `custom_id must be a text of 1 to ${MAX_CUSTOM_ID_LENGTH} characters.`,
      'custom_id',
    );
  }
  return line as JsonObject & { custom_id: string };
}

/** The request in a line. Throws an error that names the field at fault. */
export function requestIn(line: JsonObject, text: string, endpoint: Endpoint): SentRequest {
  const { method, url, body } = line;
  if (method != null && (typeof method !== 'string' || method.trim().toUpperCase() !== 'POST')) {
    throw badRequest('invalid_method', 'method must be POST.', 'method');
  }
  if (url != null && (typeof url !== 'string' || normaliseEndpoint(url) !== endpoint)) {
    const given = typeof url === 'string' ? quote(url) : 'not a text';
    throw badRequest('url_mismatch', `url is ${given}, but the batch's endpoint is ${endpoint}.`, 'url');
  }
  if (!isObject(body)) throw badRequest('invalid_request', 'body must be a JSON object.', 'body');
  // Table tools write null where a row has no value.
  const nulls = Object.fromEntries(
    Object.keys(body).flatMap((name) => (body[name] === null ? [[name, undefined]] : [])),
  );
  const bodyText = splitMembers(text).get('body') ?? '';
  if (Object.keys(nulls).length === 0) return { endpoint, body, bodyText, within: 'body' };
  return { endpoint, body: { ...body, ...nulls }, bodyText: withMembers(bodyText, nulls), within: 'body' };
}
