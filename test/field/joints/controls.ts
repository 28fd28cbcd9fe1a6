import { expect } from '@jest/globals';
import { randomBytes } from 'node:crypto';
import { Caller, chat } from '../../support/client.js';
import { eventually } from '../../support/eventually.js';
import { redisKeysWith, tablesWith } from '../../support/stored-text.js';
import { type Kind, withLine } from './kinds.js';
import type { Work } from './work.js';

/** What a control does at each moment of a scene. Work is held until it is released, so nothing has been sent by then. */
export interface Control {
  /** Why it cannot meet this kind of work, if it cannot. */
  cannotMeet?: (kind: Kind) => string | undefined;
  beforeSending?: (work: Work) => Promise<unknown>;
  /** Its job exists, and has not been claimed. */
  whileQueued?: (work: Work) => Promise<unknown>;
  /** The last moment at which it is free: in the economy lane, its line has a hold and is being gathered. */
  whileHeld?: (work: Work) => Promise<unknown>;
  afterRelease?: (work: Work) => Promise<unknown>;
  /** The upstream has the work, and keeps back its answers until this has been done to all. */
  whileUpstream?: (works: Work[]) => Promise<unknown>;
  afterEnd?: (work: Work) => Promise<unknown>;
  outcome: string;
  /** How often its text reaches the upstream, and is charged for. */
  calls: number | ((work: Work) => number);
}

const onlyGroups = (reason: string) => (kind: Kind) => (kind.listed === 'jobs' ? reason : undefined);
const setCap = ({ stack, path }: Work, usd: string) => stack.admin.ok('PATCH', path, { max_cost_usd: usd });
const putDepartment = ({ stack, caller }: Work, changes) =>
  stack.admin.put(`/departments/${caller.department}`, changes);
const erase = ({ stack, caller }: Work) => stack.admin.post(`/users/${caller.user}/erasure`);

async function reusable({ marker, caller: own }: Work, caller = own) {
  const estimate = (order) => caller.send('POST', '/batches/estimate', { ...order, reuse: true });
  return (await withLine(caller, marker, estimate)).body.reused;
}

async function isGoneEverywhere({ stack, marker, upstreamBatches }: Work) {
  expect([await tablesWith(stack, marker), await redisKeysWith(stack, marker)]).toEqual([[], []]);
  expect(upstreamBatches.filter(({ isDeleted }) => !isDeleted)).toEqual([]);
}

async function isErased(work: Work) {
  const { stack, caller } = work;
  await eventually(async () =>
    expect((await stack.admin.get(`/users/${caller.user}/erasure`)).finished_at).not.toBeNull(),
  );
  await isGoneEverywhere(work);
}

export const CONTROLS: Record<string, Control> = {
  nothing: { outcome: 'succeeded', calls: 1 },
  'a batch that would reuse it': {
    async afterEnd(work) {
      const colleague = await work.stack.caller({ department: work.caller.department });
      expect([await reusable(work), await reusable(work, colleague)]).toEqual([work.kind.isReusable ? 1 : 0, 0]);
    },
    outcome: 'succeeded',
    calls: 1,
  },
  'a pause': {
    cannotMeet: onlyGroups('a lone job is paused only with its whole pool'),
    whileHeld: ({ stack, path }) => stack.admin.post(`${path}/pause`),
    async afterRelease(work) {
      await work.has('all_jobs', "gate LIKE 'batch/%'");
      expect(await work.charges()).toBe(0);
      await work.stack.admin.post(`${work.path}/resume`);
    },
    outcome: 'succeeded',
    calls: 1,
  },
  'a cancellation': {
    whileHeld: ({ stack, path }) => stack.admin.post(`${path}/cancel`),
    outcome: 'cancelled',
    calls: 0,
  },
  'a cap': {
    cannotMeet: onlyGroups('a lone job has no cap beside its budgets'),
    whileQueued: (work) => setCap(work, '0'),
    async afterRelease(work) {
      await work.has('all_jobs', "gate LIKE 'budget/%'");
      expect(await work.charges()).toBe(0);
      await setCap(work, '1');
    },
    outcome: 'succeeded',
    calls: 1,
  },
  'a deadline': {
    cannotMeet: ({ listed, isAwaited }) => (listed === 'batches' || isAwaited ? undefined : 'it has none'),
    async whileHeld(work) {
      const table = work.kind.listed === 'jobs' ? 'open_jobs' : 'groups';
      await work.stack.sql(`UPDATE ${table} SET expires_at = now() WHERE id = $1`, [work.id]);
      await work.outcome();
    },
    outcome: 'expired',
    calls: 0,
  },
  'a revoked key': {
    whileHeld: ({ stack, caller }) => stack.admin.ok('DELETE', `/keys/${caller.keyId}`),
    outcome: 'key_revoked',
    calls: 0,
  },
  'a moved user': {
    async whileHeld({ stack, caller }) {
      await stack.admin.put(`/users/${caller.user}`, { department: (await stack.caller()).department });
    },
    outcome: 'user_moved',
    calls: 0,
  },
  'a restricted key': {
    async beforeSending(work) {
      const { user, department } = work.caller;
      const { id, key } = await work.stack.admin.post('/keys', { user, allowed_models: ['openai/gpt-4o'] });
      work.caller = new Caller(() => work.stack.url, { key, keyId: id, user, department });
    },
    outcome: 'model_not_allowed',
    calls: 0,
  },
  'a full backlog': {
    async beforeSending(work) {
      await putDepartment(work, { max_backlog_jobs: 1 });
      await work.caller.submit(chat(), { run_at: Date.now() / 1000 + 86_400 });
    },
    outcome: 'backlog_full',
    calls: 0,
  },
  'full storage': {
    async beforeSending({ stack, caller }) {
      await caller.upload(randomBytes(800_000).toString('base64'));
      await eventually(async () => {
        await stack.sql("DELETE FROM duties WHERE duty = 'measure_storage'");
        await expect(caller.upload('{}')).rejects.toThrow('storage_full');
      });
    },
    outcome: 'storage_full',
    calls: 0,
  },
  expiry: {
    cannotMeet: ({ isKept }) => (isKept ? 'it stays until it is deleted' : undefined),
    async afterEnd(work) {
      const { stack, caller, marker } = work;
      expect(await tablesWith(stack, marker)).not.toEqual([]);
      await putDepartment(work, { retention: { jobs_days: 1, files_days: 1 } });
      // A document has a life of its own, where a batch's file goes with its batch.
      const ageing =
        "UPDATE files SET created_at = now() - interval '2 days' WHERE user_slug = $1 AND sha256 IS NOT NULL";
      await stack.sql(ageing, [caller.user]);
      for (const table of ['ended_jobs', 'groups'])
        await stack.sql(`UPDATE ${table} SET finished_at = now() - interval '2 days' WHERE user_slug = $1`, [
          caller.user,
        ]);
      await eventually(async () =>
        expect(await stack.sql('SELECT FROM all_jobs WHERE user_slug = $1', [caller.user])).toEqual([]),
      );
      await eventually(() => isGoneEverywhere(work));
    },
    outcome: 'succeeded',
    calls: 1,
  },
  'an erasure before it is sent': {
    async whileHeld(work) {
      await erase(work);
      await work.outcome();
    },
    afterEnd: isErased,
    outcome: 'cancelled',
    calls: 0,
  },
  'an erasure while the upstream has it': {
    async whileUpstream(works) {
      await Promise.all(works.map(erase));
      for (const work of works)
        await work.has(work.table, `'cancelled' = ${work.kind.listed === 'jobs' ? 'status' : 'outcome'}`);
    },
    afterEnd: isErased,
    outcome: 'cancelled',
    calls: 1,
  },
  'a killed worker': {
    async whileUpstream([{ stack }]) {
      await stack.stopWorkers('SIGKILL');
      await stack.addWorker();
    },
    outcome: 'succeeded',
    // What is away needs no worker. A call that was open is made again.
    calls: ({ lane, kind }) => (lane === 'economy' || kind.paths.includes('/videos') ? 1 : 2),
  },
};
