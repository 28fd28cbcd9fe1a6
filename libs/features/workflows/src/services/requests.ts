import {
  type ApiError,
  badRequest,
  canonicalJson,
  httpRequestSchema,
  isText,
  parseJson,
  SERVICE_LIMITS,
  splitItems,
  splitMembers,
  validate,
} from '@sluice/contracts';
import { hash } from 'node:crypto';
import { encodedPath } from './paths.js';

/** A request that has been checked, as it is stored until it has been sent. */
export interface ServiceRequest {
  service: string;
  method: string;
  /** Encoded, as is the query, which has its `?`. */
  path: string;
  query: string;
  headers: Record<string, string>;
  body: string | null;
  acceptStatus: number[];
}

function invalid(field: string, message: string): ApiError {
  return badRequest('invalid_request', `${field}: ${message}.`, field);
}

/** Read from the JSON text, so that a long number keeps its digits. A list gives a pair for each item, and null gives none. */
function pairsIn(json = 'null'): [name: string, value: string][] {
  return [...splitMembers(json)].flatMap(([name, value]) =>
    (value.startsWith('[') ? splitItems(value) : [value])
      .filter((item) => item !== 'null')
      .map((item): [string, string] => [name, item.startsWith('"') ? (JSON.parse(item) as string) : item]),
  );
}

function encodedQuery(json: string | undefined): string {
  const pairs = pairsIn(json).map((pair) => pair.map((text) => encodeURIComponent(text.toWellFormed())).join('='));
  return pairs.length === 0 ? '' : `?${pairs.join('&')}`;
}

function isJsonType(contentType: string): boolean {
  return /[/+]json\s*(;|$)/i.test(contentType);
}

/** Checks what a step's template has evaluated to. It throws an `ApiError` that names the field. */
export function requestIn(requestText: string): { request: ServiceRequest; requestHash: string } {
  if (Buffer.byteLength(requestText) > SERVICE_LIMITS.requestBytes)
    throw badRequest(
      'request_too_large',
      `A request to a service may have at most ${SERVICE_LIMITS.requestBytes / 2 ** 20} MB, with its body.`,
    );
  const given = validate(httpRequestSchema, parseJson(requestText, 'The request'));
  const members = splitMembers(requestText);
  const method = given.method ?? (given.body == null ? 'GET' : 'POST');
  const [path, query] = [encodedPath(given.path ?? ''), encodedQuery(members.get('query'))];
  if (path.length + query.length > SERVICE_LIMITS.targetLength)
    throw invalid(
      query ? 'query' : 'path',
      `The path and the query may have at most ${SERVICE_LIMITS.targetLength} characters, once they are encoded`,
    );
  const headers = Object.fromEntries(
    pairsIn(members.get('headers')).map(([name, value]) => [name.toLowerCase(), value]),
  );

  let [body, bodyJson]: [string | null, string] = [null, 'null'];
  if (given.body != null) {
    if (method === 'GET') throw invalid('body', 'A GET has no body');
    bodyJson = members.get('body') ?? bodyJson;
    if (isJsonType((headers['content-type'] ??= 'application/json'))) body = bodyJson;
    else if (isText(given.body)) body = given.body;
    else throw invalid('body', 'With a content-type other than JSON, it must be a text');
  }
  const { service } = given;
  // Which statuses are accepted makes no difference to the service.
  const requestHash = hash(
    'sha256',
    canonicalJson(`[${JSON.stringify({ service, method, path, query, headers })},${bodyJson}]`),
  );
  return {
    request: { service, method, path, query, headers, body, acceptStatus: given.accept_status ?? [] },
    requestHash,
  };
}
