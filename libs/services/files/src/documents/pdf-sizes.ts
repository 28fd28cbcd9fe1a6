import { Injectable } from '@nestjs/common';
import type { PdfSize } from '@sluice/contracts';
import { HelperLostError, Helpers, OverLimitError, type Owner, type Task } from '@sluice/runtime';
import type { run as measure } from './pdf-size.task.js';

const MEASURE: Task<typeof measure> = { name: 'pdf-size', cpuMs: 5000 };
const TEXT_CPU_MS = 3000;
/** A damaged file can state any count. */
const MOST_PAGES = 100_000;

export const UNKNOWN_SIZE: PdfSize = { pages: null, textBytes: null, needsPassword: false };

/** Says how many pages and how much text a PDF has, which is what reading it is priced by. */
@Injectable()
export class PdfSizes {
  constructor(private readonly helpers: Helpers) {}

  /** A few bytes can unpack to gigabytes. If its text is too much for a helper, its pages are counted alone. */
  async measure(read: () => AsyncIterable<Buffer>, owner: Owner): Promise<PdfSize> {
    for (const textCpuMs of [TEXT_CPU_MS, 0]) {
      try {
        const size = await this.helpers.run(MEASURE, { textCpuMs }, { owner, read });
        return size.pages === null || (size.pages > 0 && size.pages <= MOST_PAGES) ? size : UNKNOWN_SIZE;
      } catch (error) {
        // A damaged file can also make the library throw where nothing catches it.
        if (!(error instanceof OverLimitError || error instanceof HelperLostError)) throw error;
      }
    }
    return UNKNOWN_SIZE;
  }
}
