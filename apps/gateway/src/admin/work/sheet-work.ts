import { Injectable } from '@nestjs/common';
import { badRequest, UsageError } from '@sluice/contracts';
import { Capacity } from '../../http/capacity.js';

/** A workbook and its texts are in memory while it is read, which can be 200 MB. */
const MAX_OPEN_SHEETS = 6;

/** Bounds how many spreadsheets a gateway reads at once, and makes the reader's refusals answers. */
@Injectable()
export class SheetWork {
  private readonly open = new Capacity(MAX_OPEN_SHEETS, 'spreadsheets');

  async run<Result>(department: string, work: () => Promise<Result>): Promise<Result> {
    this.open.take(department, 1);
    try {
      return await work();
    } catch (error) {
      throw error instanceof UsageError ? badRequest('invalid_sheet', error.message) : error;
    } finally {
      this.open.giveBack(department, 1);
    }
  }
}
