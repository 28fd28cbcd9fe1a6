import { Injectable } from '@nestjs/common';
import { ApiError } from '@sluice/contracts';
import { Database, newId, RowSet, statement, type Transaction } from '@sluice/database';
import { ERASED_PER_STEP, type RunOwner } from '@sluice/jobs';
import { yieldIfDue } from '@sluice/runtime';
import { Bus } from '@sluice/runtime/queue';
import { type ItemId, RUNS_CHANNEL, wake } from '../state/wakeups.js';
import { requestIn, type ServiceRequest } from './requests.js';
import type { CallError } from './service-client.js';
import { noSuchService, Services } from './services.js';

/** A call to a service has become due. */
export const SERVICE_CALLS_CHANNEL = 'service_calls';

export const RUN_ENDED: CallError = {
  code: 'cancelled',
  message: 'The request was not sent, or not sent again, because its run had ended.',
};

export interface ServiceCall extends ItemId {
  /** What the step's template has evaluated to, unchecked. */
  requestText: string;
}

interface NewCall extends ItemId {
  request?: ServiceRequest;
  requestHash?: string;
  error?: string;
}

export interface EndedCall extends ItemId {
  runId: string;
}

const CALLS = new RowSet<NewCall>({
  step: ['text', 'step'],
  item: ['int', 'item'],
  round: ['int', 'round'],
  id: ['text', (): string => newId('call_')],
  service: ['text', ({ request }): string => request?.service ?? ''],
  is_read: ['boolean', ({ request }): boolean => request?.method === 'GET'],
  request: ['text', ({ request }): string | undefined => request && JSON.stringify(request)],
  request_hash: ['text', 'requestHash'],
  error: ['text', 'error'],
});

/**
 * A key follows from the request and from how many like it came before, and not from its step or turn. So it is the same in
 * a rerun that gets there by another way. Only a GET is asked afresh there.
 */
const ADD = statement<ItemId & { isOpen: boolean }>(
  'add_service_calls',
  `INSERT INTO service_calls (run_id, step, item, round, id, owner, request, request_hash, ordinal, idempotency_key, answer, error, next_at)
   SELECT $runId, step, item, round, id, service || '/' || $owner, CASE WHEN answer IS NULL THEN request END, request_hash, ordinal,
     'msg_' || left(encode(sha256(convert_to(CASE WHEN is_read THEN $runId ELSE $firstId END || ' ' || request_hash || ' ' || ordinal, 'UTF8')), 'hex'), 40),
     answer, error, CASE WHEN answer IS NULL AND error IS NULL THEN date_trunc('ms', now()) END
   FROM (
     SELECT *, (row_number() OVER (PARTITION BY request_hash ORDER BY place) + coalesce((
       SELECT ordinal FROM service_calls WHERE run_id = $runId AND request_hash = new.request_hash ORDER BY ordinal DESC LIMIT 1
     ), -1))::int AS ordinal FROM ${CALLS.as('new', 'place')}
   ) numbered LEFT JOIN LATERAL (
     SELECT answer FROM service_calls
     WHERE run_id = $rerunOf AND request_hash = numbered.request_hash AND ordinal = numbered.ordinal AND NOT is_read LIMIT 1
   ) before ON true
   RETURNING step, item, round, next_at IS NOT NULL AS "isOpen"`,
);

/** A call that has been taken, and whose lease has not run out, is in flight. */
const DROP_UNSENT = statement<EndedCall>(
  'drop_unsent_service_calls',
  `UPDATE service_calls SET error = $error, request = NULL, next_at = NULL, fence = fence + 1 WHERE id = ANY(ARRAY(
     SELECT id FROM service_calls WHERE run_id = $runId AND next_at IS NOT NULL AND (tries = 0 OR next_at <= now()) FOR NO KEY UPDATE SKIP LOCKED
   )) RETURNING run_id AS "runId", step, item, round`,
);

const FIND_OPEN = statement<object>(
  'find_open_service_call',
  'SELECT true FROM service_calls WHERE run_id = $runId AND next_at IS NOT NULL LIMIT 1',
);

const REMOVE = statement<object>(
  'remove_service_calls',
  `DELETE FROM service_calls WHERE ctid = ANY(ARRAY(SELECT ctid FROM service_calls WHERE run_id = $runId LIMIT ${ERASED_PER_STEP})) RETURNING true`,
);

export function errorText({ code, message }: CallError): string {
  return JSON.stringify({ code, message });
}

/** Erases a page of a run's calls. True once all are gone. */
export async function eraseServiceCalls(transaction: Transaction, runId: string): Promise<boolean> {
  return (await transaction.query(REMOVE, { runId })).length < ERASED_PER_STEP;
}

/** The requests of `http` steps and tools. Each is a row until it has ended, and `ServiceDriver` sends it. */
@Injectable()
export class ServiceCalls {
  constructor(
    private readonly database: Database,
    private readonly services: Services,
    private readonly bus: Bus,
  ) {}

  /** For the transaction that commits an advance. `firstId` is that of the first run in a chain of reruns, or the run's own. */
  async add(
    transaction: Transaction,
    run: RunOwner & { rerunOf: string | null; firstId: string },
    calls: ServiceCall[],
  ): Promise<void> {
    if (calls.length === 0) return;
    const { id: runId, department, user, rerunOf, firstId } = run;
    const rows = CALLS.values(await this.checked(transaction, department, calls));
    const added = await transaction.query(ADD, { runId, owner: `${department}/${user}`, rerunOf, firstId, ...rows });
    this.announce(
      transaction,
      added.filter(({ isOpen }) => !isOpen).map((call) => ({ ...call, runId })),
    );
    if (added.some(({ isOpen }) => isOpen)) transaction.afterCommit(() => this.bus.publish(SERVICE_CALLS_CHANNEL, ''));
  }

  /** For a run with an outcome. It ends the calls that wait to be sent, and is true once none is in flight. */
  async drain(runId: string): Promise<boolean> {
    if ((await this.database.query(FIND_OPEN, { runId })).length === 0) return true;
    return this.database.transaction(async (transaction) => {
      this.announce(transaction, await transaction.query(DROP_UNSENT, { runId, error: errorText(RUN_ENDED) }));
      return (await transaction.query(FIND_OPEN, { runId })).length === 0;
    });
  }

  /** Wakes the calls' items, in the transaction that ends the calls. */
  announce(transaction: Transaction, ended: EndedCall[]): void {
    for (const [runId, items] of Map.groupBy(ended, (call) => call.runId)) wake(transaction, runId, items);
    if (ended.length > 0) transaction.afterCommit(() => this.bus.publish(RUNS_CHANNEL, ''));
  }

  private async checked(transaction: Transaction, department: string, calls: ServiceCall[]): Promise<NewCall[]> {
    const read: NewCall[] = [];
    for (const { step, item, round, requestText } of calls) {
      await yieldIfDue();
      try {
        read.push({ step, item, round, ...requestIn(requestText) });
      } catch (error) {
        if (!(error instanceof ApiError)) throw error;
        read.push({ step, item, round, error: errorText(error.fault) });
      }
    }
    const names = new Set(read.flatMap(({ request }) => request?.service ?? []));
    const usable = await this.services.usableAmong(transaction, [...names], department);
    return read.map((call) => {
      const { step, item, round, request } = call;
      if (!request || usable.has(request.service)) return call;
      return { step, item, round, error: errorText(noSuchService(request.service, department).fault) };
    });
  }
}
