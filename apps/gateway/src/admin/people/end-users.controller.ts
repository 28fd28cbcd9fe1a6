import { Body, Post } from '@nestjs/common';
import {
  type EndUserErasureInput,
  endUserErasureInputSchema,
  endUserErasureSchema,
  type EndUserErasureView,
} from '@sluice/contracts';
import { Directory } from '@sluice/identity';
import { EndUserErasures } from '@sluice/retention';
import { AdminController, Answers } from '../../http/openapi.js';

@AdminController('end-users', 'usage')
export class EndUsersController {
  constructor(
    private readonly erasures: EndUserErasures,
    private readonly directory: Directory,
  ) {}

  /** The id is in the body, since a path would stay in the audit log. */
  @Post('erase')
  @Answers("Erase an end user's id from the reports. No total changes", endUserErasureSchema)
  async erase(@Body({ schema: endUserErasureInputSchema }) input: EndUserErasureInput): Promise<EndUserErasureView> {
    await this.directory.department(input.department, 'department');
    return this.erasures.erase(input);
  }
}
