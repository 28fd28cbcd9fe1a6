import { Get, Param, Post, Query } from '@nestjs/common';
import {
  type ChargeQuery,
  chargeQuerySchema,
  chargeSchema,
  type ChargeView,
  type List,
  listSchema,
} from '@sluice/contracts';
import { Charges } from '@sluice/jobs';
import { AdminController, Answers } from '../../http/openapi.js';
import { Allow } from '../../http/access/roles.js';
import { Report } from '../../http/answers/read-turns.js';

@AdminController('charges', 'budgets')
export class ChargesController {
  constructor(private readonly charges: Charges) {}

  @Get()
  @Report()
  @Allow('finance')
  @Answers('List the charges that are unconfirmed, or above their hold', listSchema(chargeSchema))
  list(@Query({ schema: chargeQuerySchema }) query: ChargeQuery): Promise<List<ChargeView>> {
    return this.charges.list(query);
  }

  @Post(':id/write-off')
  @Allow('finance')
  @Answers('Give an unconfirmed charge back to its budgets', chargeSchema)
  writeOff(@Param('id') id: string): Promise<ChargeView> {
    return this.charges.writeOff(id);
  }
}
