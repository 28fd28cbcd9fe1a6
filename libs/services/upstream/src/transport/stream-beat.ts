/** Twenty times a second still reads as flowing text. */
const LONGEST_BEAT_MS = 50;

/**
 * Lets the chunks of many streams be read together. A wake-up, a message to the gateway and a write to the caller each
 * cost far more than a chunk. A beat lasts a millisecond for each stream that the last one served, so only a busy worker waits.
 */
export class StreamBeat {
  private waiting = new Set<() => void>();
  private beatMs = 1;

  onNext(wake: () => void): void {
    if (this.waiting.size === 0) setTimeout(() => this.ring(), this.beatMs);
    this.waiting.add(wake);
  }

  private ring(): void {
    const { waiting } = this;
    this.waiting = new Set();
    this.beatMs = Math.min(waiting.size, LONGEST_BEAT_MS);
    for (const wake of waiting) wake();
  }
}
