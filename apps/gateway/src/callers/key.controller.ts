import { Get } from '@nestjs/common';
import { Budgets, KeySpend } from '@sluice/budgets';
import { type Caller, type KeyStatus, keyStatus, keyStatusSchema } from '@sluice/contracts';
import { ApiKeys } from '@sluice/identity';
import { Payers } from '../calls/payers.js';
import { CurrentCaller } from '../http/access/authentication.js';
import { Answers, CallersController } from '../http/openapi.js';

@CallersController('key', 'Budget')
export class KeyController {
  constructor(
    private readonly keys: ApiKeys,
    private readonly budgets: Budgets,
    private readonly spend: KeySpend,
    private readonly payers: Payers,
  ) {}

  @Get()
  @Answers("Read this key's spend and what it has left, in OpenRouter's format", keyStatusSchema)
  async get(@CurrentCaller() caller: Caller): Promise<KeyStatus> {
    const { keyId } = caller;
    const [key, budgets, spent] = await Promise.all([
      this.keys.get(keyId),
      this.budgets.applyingTo(this.payers.of(caller, {})),
      this.spend.of(keyId),
    ]);
    return keyStatus(key, budgets.data, spent);
  }
}
