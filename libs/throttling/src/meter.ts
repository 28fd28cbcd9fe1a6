import type { Caller, Limits } from '@sluice/contracts';
import { advancePace, firstPace, type Pace, TOLERATED_SHARE } from './pace.js';

/** An upstream's own count is a little out of step with ours, so we stay just under it. */
const UPSTREAM_MARGIN = 0.98;
const UPSTREAM_BURST_SECONDS = 0.04;
/** Fewer than this in a second can be chance, however few calls a worker makes. */
const LEAST_429S = 3;
/** A job that was let through but has not claimed by then is taken to be stuck in a busy pool. */
const RELEASE_LIFE_MS = 250;

export interface MeteredCall extends Caller {
  upstream: string;
  model: string;
}

export function meterIdsOf({ upstream, model, department, user, keyId }: MeteredCall): string[] {
  return [`key/${keyId}`, `user/${user}`, `department/${department}`, `model/${model}`, `upstream/${upstream}`];
}

export interface MeterState {
  /** What is in the two buckets, as of `atMs`. Tokens can be owed. */
  requests: number;
  tokens: number;
  atMs: number;
  /** Jobs that have been let through, but have not yet started. */
  released: number;
  releasedAtMs: number;
  pace?: Pace;
}

/** One limit, brought up to the present. It is used under its row's lock. */
export class Meter {
  readonly state: MeterState;
  private readonly perSecond: number;
  private readonly tokensPerSecond: number;

  constructor(
    readonly id: string,
    readonly limits: Limits | null,
    stored: Partial<MeterState>,
    public waiting: boolean,
    private running: number,
    private readonly nowMs: number,
  ) {
    const pace = stored.pace && advancePace(stored.pace, nowMs);
    const isUpstream = /^(upstream|model)\//.test(id);
    const margin = isUpstream ? UPSTREAM_MARGIN : 1;
    this.perSecond = Math.min(((limits?.requests_per_minute ?? Infinity) / 60) * margin, pace?.perSecond ?? Infinity);
    this.tokensPerSecond = ((limits?.tokens_per_minute ?? Infinity) / 60) * margin;
    // A little over one, so that the time between a request's being due and its start is not lost.
    const burst =
      limits?.burst_requests ??
      Math.max(this.perSecond * (isUpstream ? UPSTREAM_BURST_SECONDS : 1), 1 + this.perSecond * 0.02);
    const seconds = Math.max(nowMs - (stored.atMs ?? 0), 0) / 1000;
    const refill = (level: number, rate: number, most: number): number =>
      rate === Infinity ? 0 : Math.min(level + rate * seconds, most);
    const { releasedAtMs = 0, released = 0 } = stored;
    this.state = {
      requests: refill(stored.requests ?? 0, this.perSecond, burst),
      tokens: refill(stored.tokens ?? 0, this.tokensPerSecond, this.tokensPerSecond),
      atMs: nowMs,
      released: nowMs - releasedAtMs < RELEASE_LIFE_MS ? released : 0,
      releasedAtMs,
      pace,
    };
  }

  /** How many calls may start now. Any tokens at all let one through, so that no request is too large ever to run. */
  get room(): number {
    const byRequests = this.perSecond === Infinity ? Infinity : Math.floor(this.state.requests);
    const byTokens = this.tokensPerSecond === Infinity || this.state.tokens > 0 ? Infinity : 0;
    return Math.max(0, Math.min(byRequests, byTokens, (this.limits?.max_concurrent ?? Infinity) - this.running));
  }

  /** Until the buckets allow one more call. Zero if only calls in flight are in the way. */
  get waitMs(): number {
    const needed = 1 + this.state.released - this.state.requests;
    return Math.max(0, needed / this.perSecond, -this.state.tokens / this.tokensPerSecond) * 1000;
  }

  get isIdle(): boolean {
    return !this.limits && !this.state.pace && !this.waiting;
  }

  /** Counts a call that starts, or with -1 takes that back. */
  count(tokens: number, calls: 1 | -1 = 1): void {
    this.running += calls;
    this.state.requests -= calls;
    this.state.tokens -= calls * tokens;
    if (this.state.pace) this.state.pace.started += calls;
  }

  noteReleased(jobs: number): void {
    this.state.released = Math.max(0, this.state.released + jobs);
    if (jobs > 0) this.state.releasedAtMs = this.nowMs;
  }

  /** One worker's 429s since its last report, and the calls that it started in the last second. */
  noteLimited(limited: number, startedLately: number): void {
    if (this.state.pace) this.state.pace.limited += limited;
    else if (Math.round(limited) >= LEAST_429S && limited > TOLERATED_SHARE * startedLately)
      this.state.pace = firstPace(startedLately - limited, this.nowMs);
  }
}
