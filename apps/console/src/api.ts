import { QueryClient } from '@tanstack/react-query';
import createFetchClient, { type Client, type Middleware } from 'openapi-fetch';
import createHooks from 'openapi-react-query';
import type { components, paths } from './generated/api';

export type Schemas = components['schemas'];

export class ApiFailure extends Error {
  constructor(
    message: string,
    readonly status: number,
    /** Undefined if it was not Sluice that answered. */
    readonly code?: string,
    /** The field that is at fault. */
    readonly param?: string,
  ) {
    super(message);
  }
}

/** The path under which a proxy serves Sluice, or an empty text. This script's own address shows it. */
export const ROOT = new URL(import.meta.url).pathname.replace(/\/console\/assets\/[^/]*$/, '');

export const SESSION_QUERY = ['session'];
export const LIVE = { refetchInterval: 2000 };
export const ONCE = { refetchInterval: false, staleTime: 'static' } as const;

// Offline, a read must fail, or old figures would pass for current ones.
export const queries = new QueryClient({
  defaultOptions: {
    queries: { retry: false, refetchInterval: 10_000, networkMode: 'always', refetchOnReconnect: true },
  },
});

const THROW_FAILURES: Middleware = {
  async onResponse({ response }) {
    if (response.ok) return;
    const body = (await response.json().catch(() => undefined)) as Partial<Schemas['Error']> | undefined;
    const { message = `The gateway answered ${response.status}.`, code, param } = body?.error ?? {};
    if (response.status === 401) queries.setQueryData(SESSION_QUERY, null);
    throw new ApiFailure(message, response.status, code?.toString(), param ?? undefined);
  },
  onError: ({ error }) => (error instanceof DOMException ? error : new ApiFailure('The gateway cannot be reached.', 0)),
};

/** A client that can also write, which is for `forms/writing.ts` alone. Any failure is thrown, with a message that can be shown. */
export function connect(...middleware: Middleware[]): Client<paths> {
  const made = createFetchClient<paths>({ baseUrl: ROOT });
  made.use(THROW_FAILURES, ...middleware);
  return made;
}

const reader = connect();
export const client: Pick<Client<paths>, 'GET'> = reader;
export const api: Pick<ReturnType<typeof createHooks<paths>>, 'useQuery'> = createHooks(reader);

/** A failure of the gateway, not of one request. It hits every panel at once, so it is told once, above them all. */
export function isOutage(error: unknown): error is ApiFailure {
  return error instanceof ApiFailure && (error.status === 0 || error.status >= 500);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : 'Something went wrong.';
}

/** The options for a route whose only parameter is an id. */
export function byId(id: string): { params: { path: { id: string } } } {
  return { params: { path: { id } } };
}

export function bySlug(slug: string): { params: { path: { slug: string } } } {
  return { params: { path: { slug } } };
}

export function byName(name: string): { params: { path: { name: string } } } {
  return { params: { path: { name } } };
}

/** The options that send one file as a form. */
export function withFile<Fields extends Record<string, string>>(
  file: File,
  fields: Fields,
): { body: Fields & { file: string }; bodySerializer: () => FormData } {
  const form = new FormData();
  for (const [name, value] of Object.entries(fields)) form.set(name, value);
  form.set('file', file);
  return { body: { ...fields, file: '' }, bodySerializer: () => form };
}

/** The body of an answer. The client has already thrown for any that has none. */
export async function answerOf<Data>(request: Promise<{ data?: Data }>): Promise<Data> {
  return (await request).data as Data;
}

/** Leaves out what is not set. */
export function withQuery(path: string, query: Record<string, string | undefined>): string {
  const pairs = Object.entries(query).filter((pair): pair is [string, string] => Boolean(pair[1]));
  return pairs.length === 0 ? path : `${path}?${new URLSearchParams(pairs).toString()}`;
}

/** For what seldom changes. It is asked for again only until it has come. */
export const SELDOM = {
  refetchInterval: ({ state }: { state: { status: string } }): number | false => state.status === 'error' && 2000,
  staleTime: 60_000,
};
