import type { Endpoint } from '@sluice/contracts';
import type { Sender } from '@sluice/jobs';
import type { Spared } from './lane-costs.js';
import type { LinePrice, PriceOptions } from './line-prices.js';

export interface BatchFile extends Sender, PriceOptions {
  fileId: string;
  /** Absent for an estimate. */
  batchId?: string;
  endpoint: Endpoint;
  reuse?: boolean | null;
  /** A fault in a request fails only its own line. */
  lenient?: boolean;
}

export interface CheckedLine {
  number: number;
  /** JSON text, as is the request. */
  customId: string;
  model: string;
  request: string;
  template?: string;
  /** With the batch's, if the line has any of its own. */
  tags?: string;
  lane?: 'economy';
  /** JSON text, in a lenient batch: why it cannot run. It then has no price. */
  fault?: string;
  price?: LinePrice;
  digest?: string;
  spared?: Spared;
  /** The job whose answer it takes, and whether that ran in a sample of this file. */
  reuseOf?: string;
  isOfSample?: boolean;
}
