import { Injectable } from '@nestjs/common';
import { Settings } from '@sluice/config';
import { ApiError, fault } from '@sluice/contracts';

/** Something of which a gateway has only so much. No department may take more than half, so none can shut out the rest. */
export class Capacity {
  private used = 0;
  private readonly usedBy = new Map<string, number>();

  constructor(
    private readonly most: number,
    private readonly what: string,
  ) {}

  /** `held` is what the same request has already. Alone, a request may take what it needs. */
  take(department: string, amount: number, held = 0): void {
    const own = this.usedBy.get(department) ?? 0;
    if ((own > held && own + amount > this.most / 2) || (this.used > held && this.used + amount > this.most)) {
      throw new ApiError(
        fault(503, 'gateway_busy', `This gateway has no room for more ${this.what}. Try again shortly.`),
        { 'retry-after': '1' },
      );
    }
    this.used += amount;
    this.usedBy.set(department, own + amount);
  }

  giveBack(department: string, amount: number): void {
    this.used -= amount;
    this.usedBy.set(department, (this.usedBy.get(department) ?? 0) - amount);
  }
}

@Injectable()
export class OpenCalls extends Capacity {
  constructor({ maxOpenCalls }: Settings) {
    super(maxOpenCalls, 'waiting calls and streams (SLUICE_MAX_OPEN_CALLS)');
  }
}
