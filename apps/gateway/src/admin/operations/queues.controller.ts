import { Get, Param, Post } from '@nestjs/common';
import { type List, listSchema, type Pool, poolSchema, queueSchema, type QueueView, toList } from '@sluice/contracts';
import { Notices, QueueCounts } from '@sluice/jobs';
import { Pauses } from '@sluice/jobs/throttling';
import { AdminController, Answers } from '../../http/openapi.js';
import { Audited } from '../../http/access/audit-trail.js';
import { Allow } from '../../http/access/roles.js';

const poolParam = { schema: poolSchema };

@AdminController('queues', 'queues and limits')
export class QueuesController {
  constructor(
    private readonly counts: QueueCounts,
    private readonly pauses: Pauses,
    private readonly notices: Notices,
  ) {}

  @Get()
  @Allow('finance')
  @Answers("Count each pool's unfinished work", listSchema(queueSchema))
  async list(): Promise<List<QueueView>> {
    return toList(await this.counts.read());
  }

  @Post(':pool/pause')
  @Audited(async (find) => toList(await find(QueueCounts).read()))
  @Answers('Start no more jobs from a pool. It goes on accepting them', listSchema(queueSchema))
  async pause(@Param('pool', poolParam) pool: Pool): Promise<List<QueueView>> {
    await this.pauses.set(pool, true);
    return this.list();
  }

  @Post(':pool/resume')
  @Audited(async (find) => toList(await find(QueueCounts).read()))
  @Answers('Go on after a pause', listSchema(queueSchema))
  async resume(@Param('pool', poolParam) pool: Pool): Promise<List<QueueView>> {
    await this.pauses.set(pool, false);
    this.notices.backlogGrew([pool]);
    return this.list();
  }
}
