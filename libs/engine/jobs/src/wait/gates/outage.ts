import { Injectable } from '@nestjs/common';
import { TicketQueues } from '@sluice/runtime/queue';
import { Outages } from '../../throttling/index.js';
import type { Gate } from '../../state/gate.js';
import { Capacity } from '../order/capacity.js';
import { type Keeper, ReleaseLoop } from '../release-loop.js';

/** Lets one job through as a probe when that is due, and opens when an outage is over. */
@Injectable()
export class OutageGate implements Keeper {
  readonly kind = 'outage';
  readonly waitsForCalls = false;
  private known: string[] = [];

  constructor(
    private readonly loop: ReleaseLoop,
    private readonly outages: Outages,
    private readonly queues: TicketQueues,
  ) {
    loop.register(this);
  }

  async tend(gates: Gate[]): Promise<void> {
    // When any outage has ended all jobs plan again, since a chain may span several.
    const hasOneEnded = this.known.some((id) => !this.outages.has(id));
    this.known = this.outages.all().map(({ id }) => id);
    const open = gates.filter(({ id }) => hasOneEnded || !this.outages.has(id));
    await this.loop.open(open);
    for (const gate of gates) {
      if (open.includes(gate) || !this.outages.isProbeDue(gate.id)) continue;
      const { released } = await this.loop.letThrough(gate, { capacity: new Capacity(1) });
      this.queues.offer(released.map(({ ticket }) => ({ ...ticket, hasWaited: true })));
    }
  }
}
