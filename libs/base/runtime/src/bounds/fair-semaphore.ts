import { ApiError, fault } from '@sluice/contracts';

/** How long a request waits for its turn before it is refused. */
const WAIT_MS = 20_000;

/** Whose turn some work takes. */
export interface Owner {
  department: string;
  user?: string | null;
}

/** What has been acquired. */
export interface Permit {
  /** Calling it again does nothing. */
  release: () => void;
  /** False if there is no room for that much now. */
  growTo: (amount: number) => boolean;
}

export interface Demand {
  amount?: number;
  waitMs?: number;
  /** Ends the wait, with its reason. */
  signal?: AbortSignal;
}

interface Waiter {
  amount: number;
  grant: (permit: Permit) => void;
}

/** Moves an entry to the end of its map, or drops it if nobody waits in it. */
function rotate<Line extends { size: number }>(lines: Map<string, Line>, name: string, line: Line): void {
  lines.delete(name);
  if (line.size > 0) lines.set(name, line);
}

/**
 * Shares something of which one process has only so much. A department may take half of what the others leave, so there
 * is room for the next one. Those who wait take turns, by department and then by user.
 */
export class FairSemaphore {
  private used = 0;
  private readonly usedBy = new Map<string, number>();
  private readonly lines = new Map<string, Map<string, Set<Waiter>>>();

  /** `what` completes "no room for more …". */
  constructor(
    private readonly total: number,
    private readonly what: string,
  ) {}

  /** The error for a request that got no turn. */
  refusalFor({ department }: Owner): ApiError {
    const message = this.usedBy.has(department)
      ? `Your department is using its share of this gateway's room for ${this.what}. Try again when some of that has ended.`
      : `This gateway has no room for more ${this.what}. Try again shortly.`;
    return new ApiError(fault(503, 'gateway_busy', message), { 'retry-after': '1' });
  }

  tryAcquire({ department }: Owner, amount = 1): Permit | undefined {
    const isFree = !this.lines.has(department) && this.mayTake(department, amount);
    return isFree ? this.take(department, amount) : undefined;
  }

  async acquire(owner: Owner, { amount = 1, waitMs = WAIT_MS, signal }: Demand = {}): Promise<Permit> {
    signal?.throwIfAborted();
    const atOnce = this.tryAcquire(owner, amount);
    if (atOnce) return atOnce;
    const { promise, resolve: grant, reject } = Promise.withResolvers<Permit>();
    const [waiter, user] = [{ amount, grant }, owner.user ?? ''];
    const users = this.lines.get(owner.department) ?? new Map<string, Set<Waiter>>();
    const line = users.get(user) ?? new Set();
    this.lines.set(owner.department, users.set(user, line.add(waiter)));
    const giveUp = (): void => {
      if (!line.delete(waiter)) return;
      if (line.size === 0) users.delete(user);
      if (users.size === 0) this.lines.delete(owner.department);
      reject(signal?.reason ?? this.refusalFor(owner));
      this.serve();
    };
    const timer = waitMs === Infinity ? undefined : setTimeout(giveUp, waitMs);
    signal?.addEventListener('abort', giveUp);
    return promise.finally(() => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', giveUp);
    });
  }

  async use<Result>(owner: Owner, work: () => Promise<Result>, demand?: Demand): Promise<Result> {
    const { release } = await this.acquire(owner, demand);
    try {
      return await work();
    } finally {
      release();
    }
  }

  /** While a department waits with nothing, the others get no more. A large demand would otherwise never find its room free. */
  private mayTake(department: string, amount: number): boolean {
    if (!this.fits(department, amount)) return false;
    return !this.usedBy.has(department) || this.lines.keys().every((waiting) => this.usedBy.has(waiting));
  }

  private fits(department: string, amount: number): boolean {
    const own = this.usedBy.get(department) ?? 0;
    const left = this.total - (this.used - own);
    return own === 0 ? this.capped(amount) <= left : own + amount <= Math.ceil(left / 2);
  }

  /** Work that is larger than a department's share still runs, as all that its department has. */
  private capped(amount: number): number {
    return Math.min(amount, Math.ceil(this.total / 2));
  }

  private take(department: string, amount: number): Permit {
    let [held, isReleased] = [0, false];
    const hold = (next: number): void => {
      this.count(department, next - held);
      held = next;
    };
    hold(this.capped(amount));
    return {
      release: (): void => {
        isReleased = true;
        hold(0);
        this.serve();
      },
      growTo: (more): boolean => {
        const before = held;
        if (isReleased || this.capped(more) <= before) return true;
        hold(0);
        const isGranted = this.fits(department, more);
        hold(isGranted ? this.capped(more) : before);
        return isGranted;
      },
    };
  }

  private count(department: string, change: number): void {
    const own = (this.usedBy.get(department) ?? 0) + change;
    this.used += change;
    if (own > 0) this.usedBy.set(department, own);
    else this.usedBy.delete(department);
  }

  private serve(): void {
    while (this.serveNext());
  }

  /** A department that is served goes to the end of the map. */
  private serveNext(): boolean {
    for (const [department, users] of this.lines) {
      const [[user, line] = ['', new Set<Waiter>()]] = users;
      const [waiter] = line;
      if (!waiter || !this.mayTake(department, waiter.amount)) continue;
      line.delete(waiter);
      rotate(users, user, line);
      rotate(this.lines, department, users);
      waiter.grant(this.take(department, waiter.amount));
      return true;
    }
    return false;
  }
}
