import {
  HOLE_IS_TEXT,
  httpRequestSchema,
  inPlainWords,
  isText,
  type JsonObject,
  messageOf,
  pathOf,
  questionSchema,
  type StepDefinition,
  type StepKind,
  stepSearchSchema,
  type ToolDefinition,
} from '@sluice/contracts';
import type { z } from 'zod';
import { expressionIn, hasExpr, isComputed, splitHoles, withPlainTexts } from '../expressions/holes.js';
import type { Locals } from '../expressions/language.js';
import type { Formula } from '../expressions/questions.js';
import { encodedPath } from '../services/paths.js';
import { faultAt, type Reader } from './reader.js';
import { warningInRequest } from './warnings.js';

// Reads what both a step and an agent's tool can do.

/** Its formula gives the value, the request or the question. */
export interface Action {
  kind: StepKind;
  formula: Formula;
  /** Of a search, if it is named outright. */
  collection?: string;
}

export interface Place {
  reader: Reader;
  place: string;
  locals: Locals;
}

/** Checks the fields that are written out. The others are checked once they have their values. */
function checkWritten(schema: z.ZodType, given: JsonObject, place: string): void {
  if (expressionIn(given) !== undefined) return;
  for (const issue of schema.safeParse(given, { error: inPlainWords }).error?.issues ?? []) {
    const [field] = issue.path;
    const value = isText(field) ? given[field] : undefined;
    const isHoleForOther = isText(value) && issue.code === 'invalid_type';
    if (isComputed(value) && !isHoleForOther) continue;
    throw faultAt([place, pathOf(issue)].filter(Boolean).join('.'), isComputed(value) ? HOLE_IS_TEXT : issue.message);
  }
}

export function noteReviewers(given: unknown, { reader, place }: Place): void {
  if (!Array.isArray(given) || isComputed(given)) return;
  checkWritten(questionSchema, { reviewers: given }, place);
  reader.findings.reviewers.push([`${place}.reviewers`, given.filter(isText)]);
}

/** A schema that is written out is checked now. Only a tool's goes with each question. */
function readWait({ schema, ...rest }: NonNullable<StepDefinition['wait']>, { reader, place, locals }: Place): Formula {
  if (schema && !hasExpr(schema)) reader.findings.schemas.push([`${place}.schema`, schema]);
  noteReviewers(rest.reviewers, { reader, place, locals });
  const isOwn = locals.hasArgs === true || hasExpr(schema);
  return reader.template({ ...rest, schema: isOwn ? withPlainTexts(schema) : undefined }, place, locals);
}

/** Respells a path's holes. One at the very start gives the path itself, and any other only a part of it. */
function respelt(path: string, spell: (source: string, givesPath: boolean) => string): string {
  const parts = splitHoles(path);
  return parts.map((part, at) => (at % 2 === 0 ? part : spell(part, at === 1 && parts[0] === ''))).join('');
}

/** Otherwise an id such as `7/refund` would choose another endpoint. */
function withEncodedHoles(path: string): string {
  return respelt(path, (source, givesPath) => (givesPath ? `{{${source}}}` : `{{urlEncode(${source}\n)}}`));
}

/** With a plain word for each hole. */
function checkPath(path: string, place: string): void {
  try {
    encodedPath(respelt(path, (_source, givesPath) => (givesPath ? '/aa' : 'aa')));
  } catch (error) {
    throw faultAt(`${place}.path`, messageOf(error).replace(/^path: |, but is .*/gs, ''));
  }
}

function readHttp(given: JsonObject, { reader, place, locals }: Place): Formula {
  const formula = reader.template(given, place, locals, warningInRequest);
  checkWritten(httpRequestSchema, given, place);
  const { service, path } = given;
  if (isText(path)) checkPath(path, place);
  if (isText(service) && !isComputed(service)) reader.findings.services.push(service);
  return isText(path) ? { ...formula, source: JSON.stringify({ ...given, path: withEncodedHoles(path) }) } : formula;
}

function readSearch(given: JsonObject, { reader, place, locals }: Place): Omit<Action, 'kind'> {
  const formula = reader.template(given, place, locals);
  checkWritten(stepSearchSchema, given, place);
  const collection = isText(given.collection) && !isComputed(given.collection) ? given.collection : undefined;
  if (collection !== undefined) reader.findings.collections.push(collection);
  return { formula, collection };
}

export function readAction({ wait, http, search, value }: ToolDefinition, at: Place): Action {
  const within = (kind: StepKind): Place => ({ ...at, place: `${at.place}.${kind}` });
  if (wait) return { kind: 'wait', formula: readWait(wait, within('wait')) };
  if (http) return { kind: 'http', formula: readHttp(http, within('http')) };
  if (search) return { kind: 'search', ...readSearch(search, within('search')) };
  return { kind: 'value', formula: at.reader.value(value, within('value').place, at.locals) };
}
