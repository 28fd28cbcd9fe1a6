import { z } from 'zod';
import { type ApiError, badRequest } from './errors.js';
import { isObject, type JsonObject } from './json-text.js';
import { inPlainWords } from './plain-words.js';

export interface Issue {
  readonly message: string;
  /** The fields that are not known. */
  readonly keys?: readonly string[];
  readonly path?: readonly (PropertyKey | { key: PropertyKey })[] | undefined;
}

export function pathOf(issue: Issue): string {
  return (issue.path ?? []).map((step) => String(typeof step === 'object' ? step.key : step).slice(0, 100)).join('.');
}

/** The first of a schema's complaints, as an error that names the field. */
export function validationError(issues: readonly Issue[], within?: string): ApiError {
  const [issue = { message: 'Invalid input' }] = issues;
  const place = [within, pathOf(issue)].filter(Boolean).join('.');
  // A refusal keeps its param, so that takes an unknown name only if it could be a field's.
  const unknown = /^[a-z_]{1,40}$/i.exec(issue.keys?.[0] ?? '')?.[0];
  const param = [place, unknown].filter(Boolean).join('.');
  const message = issue.message.slice(0, 500);
  return badRequest('invalid_request', `${place || 'The request'}: ${message}.`, param || null);
}

/** Only the first complaint is shown. Gathering one for each item of a long list could use up the heap. */
const FIRST_FAULT: z.core.ParseContextInternal<z.core.$ZodIssue> = { abortEarly: true, error: inPlainWords };

/** `within` names the field that holds the value. */
export function validate<Output>(schema: z.ZodType<Output>, value: unknown, within?: string): Output {
  const parsed = schema.safeParse(value, FIRST_FAULT);
  if (!parsed.success) throw validationError(parsed.error.issues, within);
  return parsed.data;
}

/**
 * An object of at most `max` pairs. Zod goes through all of a record's pairs, however many are wrong, so it is given only
 * one more than may be.
 */
export function pairsSchema<Value extends z.ZodType>(
  name: z.ZodType<string, string>,
  value: Value,
  max: number,
  tooMany: string,
): z.ZodType<Record<string, z.output<Value>>> {
  const firstPairs = (given: unknown): unknown => {
    if (!isObject(given)) return given;
    const names = Object.keys(given);
    return names.length > max ? Object.fromEntries(names.slice(0, max + 1).map((one) => [one, given[one]])) : given;
  };
  return z.preprocess(
    firstPairs,
    z.record(name, value).refine((pairs) => Object.keys(pairs).length <= max, tooMany),
  );
}

/** Lets what GET has answered be sent back: the fields that only `view` has are dropped from it. */
export function orView<Input extends z.ZodType>(
  input: Input,
  { shape: own }: { shape: object },
  { shape: shown }: { shape: object },
): z.ZodPreprocess<Input> {
  const isKept = ([name]: [string, unknown]): boolean => Object.hasOwn(own, name) || !Object.hasOwn(shown, name);
  const isView = (body: JsonObject): boolean => 'object' in body || !('object' in shown);
  return z.preprocess(
    (body) => (isObject(body) && isView(body) ? Object.fromEntries(Object.entries(body).filter(isKept)) : body),
    input,
  );
}

/** An apostrophe is allowed only where mail addresses have one. */
export const slugSchema = z
  .string()
  .regex(
    /^(?=.{1,100}$)[A-Za-z0-9]([\w.+'-]*@)?[\w.@+-]*$/,
    'Use 1 to 100 letters, digits or the signs . _ - @ +, and start with a letter or digit',
  );

/** A short text that is stored in a column of its own and shown to people. */
export function labelSchema(maxLength: number): z.ZodString {
  return z
    .string()
    .min(1)
    .max(maxLength)
    .refine((text) => text.isWellFormed() && !/\p{Cc}/u.test(text), 'Must not contain control characters');
}

/** Makes an outside system's text fit a Postgres column, which can hold neither NUL nor half a surrogate pair. */
export function toLabel(value: unknown): string | null {
  if (typeof value !== 'string' || value === '') return null;
  return value
    .slice(0, 200)
    .toWellFormed()
    .replace(/\p{Cc}/gu, '\uFFFD');
}

/** Ids come straight from URLs. One of another shape cannot exist, and need not be looked up. */
export function couldBeId(text: string): boolean {
  return /^[\w-]{1,100}$/.test(text);
}

export const metadataSchema = pairsSchema(z.string().max(64), z.string().max(512), 16, 'At most 16 pairs are allowed');

export const webhookUrlSchema = z
  .url({ protocol: /^https?$/, normalize: true, error: 'Expected an http or https URL' })
  .max(2000);

/** What is shown in place of an address's user name and password. */
export const HIDDEN_CREDENTIALS = '***';

export function withHiddenCredentials(text: string): string {
  const url = URL.parse(text);
  return url?.username || url?.password
    ? Object.assign(url, { username: HIDDEN_CREDENTIALS, password: '' }).href
    : text;
}

/** How long a secret goes on working after it has been replaced. */
export const overlapSecondsSchema = z
  .number()
  .int()
  .min(0)
  .max(7 * 86_400);

const LAST_UNIX_SECOND = 253_402_300_799;

const NO_INSTANT = 'Expected an ISO 8601 time with a zone, or Unix seconds';

export const instantSchema = z
  .union(
    [
      z.iso.datetime({ offset: true, error: NO_INSTANT }),
      z.number().min(0).max(LAST_UNIX_SECOND, 'Give Unix seconds, and not milliseconds'),
    ],
    {
      error: NO_INSTANT,
    },
  )
  .transform((value) => new Date(typeof value === 'number' ? value * 1000 : value));

export const warningsSchema = z
  .array(z.string())
  .optional()
  .describe('After a change: what was saved, but looks wrong');

export function withWarnings<View extends object>(view: View, warnings: string[]): View {
  return warnings.length === 0 ? view : { ...view, warnings };
}
