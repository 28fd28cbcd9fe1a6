const MAX_PER_URL = 16;
/** Callers may give each job a URL of its own, all on one slow server. */
const MAX_PER_ORIGIN = 64;
const MAX_IN_ALL = 1024;

function originOf(url: string): string {
  return url.split('/', 3).join('/');
}

/** Counts the sends in flight, so that no receiver can take the room of the others. */
export class Lanes {
  private readonly urls = new Map<string, number>();
  private readonly origins = new Map<string, number>();
  private inFlight = 0;

  get isFull(): boolean {
    return this.inFlight >= MAX_IN_ALL;
  }

  full(): { urls: string[]; origins: string[] } {
    const atLimit = (counts: Map<string, number>, limit: number): string[] =>
      [...counts].filter(([, count]) => count >= limit).map(([name]) => name);
    return { urls: atLimit(this.urls, MAX_PER_URL), origins: atLimit(this.origins, MAX_PER_ORIGIN) };
  }

  enter(url: string): boolean {
    const hasRoom = (this.urls.get(url) ?? 0) < MAX_PER_URL && (this.origins.get(originOf(url)) ?? 0) < MAX_PER_ORIGIN;
    if (this.isFull || !hasRoom) return false;
    this.count(url, 1);
    return true;
  }

  leave(url: string): void {
    this.count(url, -1);
  }

  private count(url: string, change: number): void {
    this.inFlight += change;
    for (const [counts, name] of [
      [this.urls, url],
      [this.origins, originOf(url)],
    ] as const) {
      const count = (counts.get(name) ?? 0) + change;
      if (count === 0) counts.delete(name);
      else counts.set(name, count);
    }
  }
}
