import { z } from 'zod';

/** A way for one call to go wrong. */
export const faultSchema = z.strictObject({
  /**
   * - `status`: an HTTP error;
   * - `error_in_200`: an `error` with no choices, or a stream's only chunk;
   * - `error_in_choice`: some output, then an error;
   * - `empty`: no output and no finish reason;
   * - `cut`: the connection drops in mid-answer, which is billed;
   * - `no_done`: a stream ends cleanly, but without its usage and `[DONE]`;
   * - `reset`: the connection drops before any answer, which is billed;
   * - `hang`: the call is accepted and never finished; a stream stops after three chunks;
   * - `say`: the call succeeds, with `text` as its answer.
   */
  kind: z.enum(['status', 'error_in_200', 'error_in_choice', 'empty', 'cut', 'no_done', 'reset', 'hang', 'say']),
  text: z.string().optional(),
  status: z.number().int().min(300).max(599).optional(),
  message: z.string().optional(),
  metadata: z.record(z.string(), z.unknown()).optional(),
  headers: z.record(z.string(), z.string()).optional(),
  /** Applies only to requests whose text holds this. */
  match: z.string().optional(),
  /** How many calls it applies to. The default is one. */
  times: z.number().min(1).optional(),
});
export type Fault = z.infer<typeof faultSchema>;

const ASSORTED: Fault[] = [
  { kind: 'status', status: 500 },
  { kind: 'status', status: 502 },
  { kind: 'status', status: 503, headers: { 'retry-after': '1' } },
  { kind: 'status', status: 429 },
  { kind: 'error_in_200' },
  { kind: 'error_in_choice' },
  { kind: 'empty' },
  { kind: 'cut' },
];

export class Faults {
  private scripted: (Fault & { times: number })[] = [];
  private owedPercent = 0;
  private assortedSoFar = 0;

  add(...faults: Fault[]): void {
    this.scripted.push(...faults.map((fault) => ({ times: 1, ...fault })));
  }

  clear(): void {
    this.scripted = [];
  }

  /** The next scripted fault for this request, or else an evenly spread share of assorted ones. */
  take(requestText: string, failurePercent: number): Fault | undefined {
    const fault = this.scripted.find(({ match = '' }) => requestText.includes(match));
    if (fault && --fault.times === 0) this.scripted.splice(this.scripted.indexOf(fault), 1);
    if (fault) return fault;
    this.owedPercent += failurePercent;
    if (this.owedPercent < 100) return undefined;
    this.owedPercent -= 100;
    return ASSORTED[this.assortedSoFar++ % ASSORTED.length];
  }
}

export function errorOf({ status = 502, message = 'Simulated failure', metadata }: Partial<Fault>): {
  code: number;
  message: string;
  metadata: unknown;
} {
  return { code: status, message, metadata };
}

/** Thrown to answer with an HTTP error. */
export class Refusal extends Error {
  constructor(readonly fault: Partial<Fault>) {
    super(fault.message);
  }
}
