import { Injectable } from '@nestjs/common';
import { AnswerCache } from '../../cache/index.js';
import type { Gate } from '../../state/gate.js';
import { type Keeper, ReleaseLoop } from '../release-loop.js';

/** Opens when the call for an identical request has ended, whether with an answer to share or not. */
@Injectable()
export class TwinGate implements Keeper {
  readonly kind = 'twin';
  readonly waitsForCalls = true;

  constructor(
    private readonly loop: ReleaseLoop,
    private readonly cache: AnswerCache,
  ) {
    loop.register(this);
  }

  async tend(gates: Gate[]): Promise<void> {
    const inFlight = await this.cache.inFlight(gates.map(({ id }) => id));
    await this.loop.open(gates.filter(({ id }) => !inFlight.has(id)));
  }
}
