import type { InputFlags } from '../run/input/source.js';

export const WORDING_FLAGS = ['prompt', 'system', 'template'] as const;

export type Wording = Pick<InputFlags, (typeof WORDING_FLAGS)[number]>;

export interface CompareFlags extends Omit<InputFlags, keyof Wording>, Partial<Record<keyof Wording, string[]>> {
  models: string;
  providers?: string;
  judge?: string;
  /** In percentage points. */
  margin?: number;
  maxCost?: string;
  economy?: boolean;
  dryRun?: boolean;
  restart?: boolean;
  json?: boolean;
  concurrency?: number;
  timeoutSeconds?: number;
}
