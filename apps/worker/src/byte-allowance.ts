/** Lets work wait its turn for a share of a fixed number of bytes. One piece alone always fits. */
export class ByteAllowance {
  private usedBytes = 0;
  private readonly waiters: { bytes: number; admit: () => void }[] = [];

  constructor(private readonly maxBytes: number) {}

  async within(bytes: number, work: () => Promise<void>): Promise<void> {
    await new Promise<void>((admit) => {
      this.waiters.push({ bytes, admit });
      this.admitWaiters();
    });
    try {
      await work();
    } finally {
      this.usedBytes -= bytes;
      this.admitWaiters();
    }
  }

  private admitWaiters(): void {
    for (
      let next = this.waiters[0];
      next && (this.usedBytes === 0 || this.usedBytes + next.bytes <= this.maxBytes);
      next = this.waiters[0]
    ) {
      this.waiters.shift();
      this.usedBytes += next.bytes;
      next.admit();
    }
  }
}
