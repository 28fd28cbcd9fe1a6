import { Body, Post } from '@nestjs/common';
import { repeatedSchema, type Withdrawal, withdrawalListSchema } from '@sluice/contracts';
import { AdminController, Answers } from '../../http/openapi.js';
import { Withdrawals } from './withdrawals.js';

@AdminController('withdrawals', 'people and keys')
export class WithdrawalsController {
  constructor(private readonly withdrawals: Withdrawals) {}

  @Post()
  @Answers("After a restore, repeat the revocations and erasures that Sluice's log has recorded", repeatedSchema)
  async repeat(
    @Body({ schema: withdrawalListSchema }) input: { withdrawals: Withdrawal[] },
  ): Promise<{ repeated: number }> {
    return { repeated: await this.withdrawals.repeat(input.withdrawals) };
  }
}
