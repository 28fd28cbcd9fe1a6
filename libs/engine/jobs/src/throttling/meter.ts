import type { Limits } from '@sluice/contracts';
import { advancePace, firstPace, LEAST_429S, type Pace, TOLERATED_SHARE } from './pace.js';

/** An upstream's own count is a little out of step with ours, so we stay just under it. */
const UPSTREAM_MARGIN = 0.98;
/** Making up for a delay must not put more than a second's calls into any one second, or into a little more than one. */
const WINDOW_MS = 1020;
const LEAST_WINDOW_CALLS = 5;
/** Enough to make up for the time that a job takes from its release to its start. */
const UPSTREAM_BURST_SECONDS = 0.2;

/** A job that was let through but has not claimed by then is taken to be stuck in a busy pool. */
const RELEASE_LIFE_MS = 250;

export interface MeterState {
  /** What is in the two buckets, as of `atMs`. Tokens can be owed. */
  requests: number;
  tokens: number;
  atMs: number;
  /** Jobs that have been let through, but have not yet started. */
  released: number;
  releasedAtMs: number;
  /** The starts within the window, oldest first. */
  recent: [atMs: number, calls: number][];
  pace?: Pace;
}

/** One limit, brought up to the present. It is used under its row's lock. */
export class Meter {
  readonly state: MeterState;
  private readonly perSecond: number;
  private readonly tokensPerSecond: number;
  private readonly windowCalls: number;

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
      Math.max(this.perSecond * (isUpstream ? UPSTREAM_BURST_SECONDS : 1), 1 + this.perSecond * 0.06);
    const hasWindow = isUpstream && limits?.burst_requests === undefined && this.perSecond >= LEAST_WINDOW_CALLS;
    this.windowCalls = hasWindow ? Math.round(this.perSecond / UPSTREAM_MARGIN) : Infinity;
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
      recent: stored.recent?.filter(([atMs]) => atMs > nowMs - WINDOW_MS) ?? [],
      pace,
    };
  }

  /** How many calls may start now. Any tokens at all let one through, so that no request is too large ever to run. */
  get room(): number {
    const byRequests =
      this.perSecond === Infinity ? Infinity : Math.min(Math.floor(this.state.requests), this.windowRoom);
    const byTokens = this.tokensPerSecond === Infinity || this.state.tokens > 0 ? Infinity : 0;
    return Math.max(0, Math.min(byRequests, byTokens, (this.limits?.max_concurrent ?? Infinity) - this.running));
  }

  /** Until the buckets allow one more call. Zero if only calls in flight are in the way. */
  get waitMs(): number {
    const needed = 1 + this.state.released - this.state.requests;
    const [oldestMs = 0] = this.windowRoom > this.state.released ? [] : (this.state.recent[0] ?? []);
    return Math.max(
      0,
      (1000 * needed) / this.perSecond,
      (-1000 * this.state.tokens) / this.tokensPerSecond,
      oldestMs + WINDOW_MS - this.nowMs,
    );
  }

  private get windowRoom(): number {
    return this.state.recent.reduce((room, [, calls]) => room - calls, this.windowCalls);
  }

  get isIdle(): boolean {
    return !this.limits && !this.state.pace && !this.waiting;
  }

  /** Counts a call that starts, or with -1 takes that back. */
  count(tokens: number, calls: 1 | -1 = 1): void {
    this.running += calls;
    const last = this.state.recent.at(-1);
    if (last?.[0] === this.nowMs) last[1] += calls;
    else if (this.windowCalls < Infinity) this.state.recent.push([this.nowMs, calls]);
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
