import { Injectable } from '@nestjs/common';
import { badRequest, nowMs, UsageError } from '@sluice/contracts';
import { finishesWithin } from '@sluice/runtime';
import { Capacity } from '../../http/requests/capacity.js';

/** A workbook and its texts are in memory while it is read, which can be 200 MB. */
const MAX_OPEN_SHEETS = 6;
const PATIENCE_MS = 20_000;

/** Bounds how many spreadsheets a gateway reads at once, and makes the reader's refusals answers. */
@Injectable()
export class SheetWork {
  private readonly open = new Capacity(MAX_OPEN_SHEETS, 'spreadsheets');
  private freed = Promise.withResolvers<undefined>();

  async run<Result>(department: string, work: () => Promise<Result>): Promise<Result> {
    await this.waitForRoom(department);
    try {
      return await work();
    } catch (error) {
      throw error instanceof UsageError ? badRequest('invalid_sheet', error.message) : error;
    } finally {
      this.open.giveBack(department, 1);
      this.freed.resolve(undefined);
      this.freed = Promise.withResolvers();
    }
  }

  /** Most sheets are read in a moment, so a few colleagues at once need not be turned away. */
  private async waitForRoom(department: string): Promise<void> {
    const lastMs = nowMs() + PATIENCE_MS;
    while (true) {
      try {
        this.open.take(department, 1);
        return;
      } catch (error) {
        if (!(await finishesWithin(lastMs - nowMs(), this.freed.promise))) throw error;
      }
    }
  }
}
