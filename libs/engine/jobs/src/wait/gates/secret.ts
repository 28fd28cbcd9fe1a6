import { Injectable } from '@nestjs/common';
import type { Pool } from '@sluice/contracts';
import { UpstreamKeys } from '@sluice/upstream';
import type { Gate } from '../../state/gate.js';
import { type Keeper, ReleaseLoop } from '../release-loop.js';
import { BacklogGate } from './backlog.js';

export function secretGate(pool: Pool, upstream: string, department: string): Gate {
  return { kind: 'secret', id: `${pool}/${upstream}/${department}` };
}

/** Opened by any worker of the pool that can read the key, which the one that sent the job here could not. */
@Injectable()
export class SecretGate implements Keeper {
  readonly kind = 'secret';
  readonly waitsForCalls = false;

  constructor(
    private readonly loop: ReleaseLoop,
    private readonly backlog: BacklogGate,
    private readonly keys: UpstreamKeys,
  ) {
    loop.register(this);
  }

  tend(gates: Gate[]): Promise<void> {
    return this.loop.open(
      gates.filter(({ id }) => {
        const [pool, upstream = '', ...department] = id.split('/');
        return this.backlog.pools.includes(pool as Pool) && this.keys.canRead(upstream, department.join('/'));
      }),
    );
  }
}
