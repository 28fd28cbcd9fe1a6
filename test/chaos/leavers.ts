import { setTimeout as sleep } from 'node:timers/promises';
import { batchLine, Caller, chat } from '../support/client.js';
import { eventually, times } from '../support/eventually.js';
import type { Stack } from '../support/stack.js';

const BATCH_LINES = 150;
const JOBS = 6;
/** A claim that read its payer just before the change may commit just after it. */
const GRACE_SECONDS = 2;

export interface Leaver {
  caller: Caller;
  how: 'revoked' | 'disabled' | 'moved';
  /** When the change was acknowledged. Undefined if it never was. */
  leftAt?: Date;
  jobIds: string[];
  batchId?: string;
}

/** Users who start work, and whose keys are then revoked, or who are disabled or moved, while it is under way. */
export class Leavers {
  readonly all: Leaver[] = [];

  constructor(
    private readonly stack: Stack,
    private readonly departments: [from: string, to: string],
    private readonly nextMark: () => string,
    private readonly random: () => number,
  ) {}

  async step() {
    const { stack } = this;
    const caller = await stack.caller({ department: this.departments[0] });
    const leaver: Leaver = {
      caller,
      how: (['revoked', 'disabled', 'moved'] as const)[this.all.length % 3],
      jobIds: [],
    };
    this.all.push(leaver);
    const body = () => chat(this.nextMark(), { max_tokens: 20 });
    // Slowed, so that most of the batch is still to come when its owner leaves.
    await stack.admin.put(`/rate-limits/user/${caller.user}`, { requests_per_minute: 900 });
    leaver.batchId = await caller.startBatch(times(BATCH_LINES, (index) => batchLine(index, body())).join('\n'));
    for (let count = 0; count < JOBS; count++)
      leaver.jobIds.push(await caller.submit(body(), { run_at: Date.now() / 1000 + count }));
    await sleep(1500 * this.random());
    await eventually(() => this.cutOff(leaver), 60_000);
    leaver.leftAt = new Date();
  }

  private cutOff({ caller: { keyId, user }, how }: Leaver) {
    const { admin } = this.stack;
    const [from, to] = this.departments;
    if (how === 'revoked') return admin.ok('DELETE', `/keys/${keyId}`);
    return admin.put(`/users/${user}`, how === 'moved' ? { department: to } : { department: from, disabled: true });
  }

  /** Returns how many jobs were stopped. */
  async check(expect: (isRight: unknown, wrong: string) => void) {
    const { stack } = this;
    let stopped = 0;
    for (const { caller, how, leftAt, jobIds, batchId } of this.all) {
      const [{ late, elsewhere, refused, kept }] = await stack.sql(
        `SELECT count(*) FILTER (WHERE a.started_at > $2::timestamptz + interval '${GRACE_SECONDS} s')::int AS late,
           (SELECT count(*)::int FROM ledger WHERE user_slug = $1 AND department <> $3) AS elsewhere,
           count(DISTINCT j.id) FILTER (WHERE j.error ~ '"code":"(key|user)_${how}"')::int AS refused,
           count(DISTINCT j.id) FILTER (WHERE j.id = ANY($4) AND j.finished_at IS NOT NULL)::int AS kept
         FROM all_jobs j LEFT JOIN all_attempts a ON a.job_id = j.id WHERE j.user_slug = $1`,
        [caller.user, leftAt, caller.department, jobIds],
      );
      expect(late === 0, `${late} calls began for ${caller.user} after they were ${how}.`);
      expect(elsewhere === 0, `${caller.user} was charged to a department that they sent no work from.`);
      expect(
        kept === jobIds.length,
        `${jobIds.length - kept} jobs of ${caller.user} were acknowledged, and never ended.`,
      );
      stopped += refused;
      if (batchId) await this.checkLines(expect, caller, batchId);
    }
    expect(stopped > 0, 'No job lost its payer, so the run says nothing about that.');
    return stopped;
  }

  private async checkLines(expect, { user, department }: Caller, batchId: string) {
    await this.stack.admin.put(`/users/${user}`, { department, disabled: false });
    const { id: keyId, key } = await this.stack.admin.post('/keys', { user });
    const owner = new Caller(() => this.stack.url, { key, keyId, user, department });
    const { output_file_id: fileId, request_counts: counts } = await owner.get(`/batches/${batchId}`);
    const lines = fileId ? await owner.linesOf(fileId) : [];
    expect(lines.length === counts.completed, `${batchId} has lost finished lines with its payer.`);
  }
}
