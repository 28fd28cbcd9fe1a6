import { z } from 'zod';
import { badRequest, quote } from '../basics/errors.js';
import type { JsonObject } from '../basics/json-text.js';
import { labelSchema, metadataSchema, pairsSchema, slugSchema, toLabel } from '../basics/validation.js';
import type { HeaderValues } from '../models/headers.js';

/** Names and values that say whom or what a call is for. They are stored, and travel, as JSON text. */
export type Tags = Record<string, string>;

export const END_USER_TAG = 'end_user';
export const SESSION_TAG = 'session';
/** As the value in a budget's subject, it gives each value a limit of its own. */
export const EACH_VALUE = '*';
export const ERASED_VALUE = '(erased)';

const MAX_TAGS = 16;
const TAGS_HEADER = 'x-sluice-tags';
/** OpenRouter's, Claude Code's, Codex's two, and opencode's. */
const SESSION_HEADERS = ['x-session-id', 'x-claude-code-session-id', 'session-id', 'session_id', 'x-session-affinity'];

const nameSchema = labelSchema(64).refine((name) => !name.includes('='), 'Must not contain "="');

export const tagsSchema = pairsSchema(nameSchema, labelSchema(200), MAX_TAGS, `At most ${MAX_TAGS} tags are allowed`);

export interface TagSubject {
  department: string;
  name: string;
  value: string;
}

export function tagSubject({ department, name, value }: TagSubject): string {
  return `${department}:${name}=${value}`;
}

/** A department has no colon and a name no equals sign, so a value may hold anything. */
export function parseTagSubject(subject: string): TagSubject | undefined {
  const [, department, name, value] = /^([^:]+):([^=]+)=(.+)$/s.exec(subject) ?? [];
  return department && name && value ? { department, name, value } : undefined;
}

export function isTagSubject(subject: string): boolean {
  const tag = parseTagSubject(subject);
  return (
    !!tag && slugSchema.safeParse(tag.department).success && tagsSchema.safeParse({ [tag.name]: tag.value }).success
  );
}

export function parseTags(json: string | null | undefined): Tags {
  return json ? (JSON.parse(json) as Tags) : {};
}

/** Where two sources have the same name, the later one wins. */
export function mergeTags(...sources: (Tags | undefined)[]): string | undefined {
  const pairs: [string, string][] = [];
  for (const tags of sources) if (tags) pairs.push(...Object.entries(tags));
  return pairs.length === 0 ? undefined : JSON.stringify(Object.fromEntries(pairs));
}

/** Those that a request's own fields stand for. */
export function impliedTags({ user, session_id: sessionId }: JsonObject): Tags {
  const [endUser, session] = [toLabel(user), toLabel(sessionId)];
  return { ...(endUser && { [END_USER_TAG]: endUser }), ...(session && { [SESSION_TAG]: session }) };
}

/** OpenAI's own `metadata` field, which passes upstream all the same. Anthropic's format has another use for the name. */
export function metadataIn(endpoint: string, { metadata }: JsonObject): Tags | undefined {
  return metadata == null || endpoint === '/v1/messages' ? undefined : metadataSchema.safeParse(metadata).data;
}

export function sessionInHeaders(headers: HeaderValues): Tags | undefined {
  const session = toLabel(headers[SESSION_HEADERS.find((name) => headers[name]) ?? '']);
  return session ? { [SESSION_TAG]: session } : undefined;
}

/** `a=b,c=d`, with percent escapes for a comma or for letters beyond ASCII. */
export function tagsInHeaders({ [TAGS_HEADER]: header }: HeaderValues): Tags | undefined {
  if (!header) return undefined;
  const refuse = (why: string): never => {
    throw badRequest(
      'invalid_request',
      `${TAGS_HEADER}: ${why}. Send tags as name=value, with commas between.`,
      TAGS_HEADER,
    );
  };
  const decode = (text: string): string => {
    try {
      return decodeURIComponent(text.trim());
    } catch {
      return refuse(`${quote(text)} has a % that begins no escape`);
    }
  };
  const pairs = String(header)
    .split(',')
    .filter((pair) => pair.trim() !== '')
    .map((pair) => {
      const [, name, value] = /^([^=]*)=(.*)$/.exec(pair) ?? refuse(`${quote(pair)} has no value`);
      return [decode(name ?? ''), decode(value ?? '')];
    });
  const tags = Object.fromEntries(pairs) as Tags;
  if (!tagsSchema.safeParse(tags).success)
    refuse(`There may be ${MAX_TAGS} tags, with names of 1 to 64 characters and values of 1 to 200`);
  return tags;
}

export const endUserErasureInputSchema = z.strictObject({ department: slugSchema, end_user: labelSchema(200) });
export type EndUserErasureInput = z.infer<typeof endUserErasureInputSchema>;

export const endUserErasureSchema = z
  .object({
    object: z.literal('end_user_erasure'),
    report_rows: z.number().describe('How many were moved to "(erased)"'),
    unfinished_jobs: z.number().describe('These will bring the id back when they end'),
  })
  .meta({ id: 'EndUserErasure' });
export type EndUserErasureView = z.infer<typeof endUserErasureSchema>;
