// Every request that is not a GET is made here. Lint refuses any other way.
import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import type { Client } from 'openapi-fetch';
import { useRef, useState } from 'react';
import { ApiFailure, connect, ONCE, queries, type Schemas, SESSION_QUERY } from '../api';
import type { paths } from '../generated/api';

export type Writer = Client<paths>;

/** The headers that make a change depend on what was seen. */
export type Condition = Record<string, string>;

export const IF_NEW: Condition = { 'if-none-match': '*' };

/** Not `randomUUID`, which a page on plain HTTP lacks. */
function newKey(): string {
  return crypto.getRandomValues(new Uint32Array(4)).join('-');
}

function writerFor(key: string, condition: Condition = {}): Writer {
  const counts = new Map<string, number>();
  return connect({
    onRequest({ request, params }) {
      // A browser would resolve these, and send the change somewhere else.
      const [name] = Object.entries(params.path ?? {}).find(([, value]) => /^\.{0,2}$/.test(String(value))) ?? [];
      if (name !== undefined) throw new ApiFailure('This cannot be empty, or only dots.', 0, 'invalid_request', name);
      const token = queries.getQueryData<Schemas['Session'] | null>(SESSION_QUERY)?.csrf_token ?? '';
      // One change can take several requests, also to one endpoint.
      const target = `${request.method} ${new URL(request.url).pathname.slice(-150)}`;
      const count = (counts.get(target) ?? 0) + 1;
      counts.set(target, count);
      const own = `${key} ${count} ${target}`;
      for (const [header, value] of Object.entries({ ...condition, 'x-csrf-token': token, 'idempotency-key': own }))
        request.headers.set(header, value);
      return request;
    },
  });
}

/** The request may have been carried out all the same. */
function isInDoubt(error: unknown): boolean {
  if (!(error instanceof ApiFailure)) return error instanceof TypeError;
  return (
    error.code === undefined || ['database_unavailable', 'internal_error', 'request_in_progress'].includes(error.code)
  );
}

interface Writing {
  isPending: boolean;
  /** The last try may or may not have been carried out. */
  isInDoubt: boolean;
  /** Gives undefined, and sends nothing, while another is under way. It never waits for the network to come back. */
  write: <Result>(
    send: (api: Writer) => Promise<Result>,
    condition?: Condition,
  ) => Promise<{ result: Result } | undefined>;
}

/** Until a change is known to have been made or refused, every try has the same Idempotency-Key. Another `purpose` is another change. */
export function useWriting(purpose = ''): Writing {
  const attempt = useRef({ key: '', purpose, isPending: false, isInDoubt: false });
  const [shown, show] = useState({ isPending: false, isInDoubt: false });
  const write: Writing['write'] = async (send, condition) => {
    const { current } = attempt;
    if (current.isPending) return undefined;
    if (!current.isInDoubt || current.purpose !== purpose)
      Object.assign(current, { key: newKey(), purpose, isInDoubt: false });
    current.isPending = true;
    show({ ...current });
    try {
      const result = await send(writerFor(current.key, condition));
      current.isInDoubt = false;
      await queries.invalidateQueries();
      return { result };
    } catch (error) {
      const wasMade = error instanceof ApiFailure && error.code === 'idempotency_conflict';
      // A refusal of a later try says nothing of an earlier one.
      current.isInDoubt = !wasMade && (current.isInDoubt || isInDoubt(error)) && !isOwnFailure(error);
      void queries.invalidateQueries();
      if (wasMade)
        throw new Error('Your earlier try did go through, as it was then. Look at that before you send this too.', {
          cause: error,
        });
      if (!isInDoubt(error)) throw error;
      throw new Error('No answer came, so this may or may not have been done. Try again: it will not be done twice.', {
        cause: error,
      });
    } finally {
      current.isPending = false;
      show({ ...current });
    }
  };
  return { isPending: shown.isPending, isInDoubt: shown.isInDoubt, write };
}

/** The gateway has looked under this key, and found nothing or a job that failed. */
function isOwnFailure(error: unknown): boolean {
  return error instanceof ApiFailure && !isInDoubt(error) && ![0, 401, 403, 429].includes(error.status);
}

/**
 * For a request that follows from a choice, and has no button: an upload, a preview. It is sent once for each `key`.
 * Requests whose order may differ need a writer each.
 */
export function useWrittenOnce<Result>(
  key: unknown[],
  send: (api: Writer, newWriter: () => Writer) => Promise<Result>,
  enabled = true,
): UseQueryResult<Result> {
  return useQuery({
    queryKey: ['written', ...key],
    queryFn: () => send(writerFor(newKey()), () => writerFor(newKey())),
    enabled,
    ...ONCE,
    refetchOnWindowFocus: false,
    refetchOnReconnect: false,
  });
}
