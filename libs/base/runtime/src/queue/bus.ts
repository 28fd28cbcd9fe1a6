import { afterChange } from '@sluice/database';

export type Listener = (message: string) => void;

/**
 * Tells other processes what has just happened. A channel keeps its order but may lose messages, so everything
 * that matters can also be read from Postgres.
 */
export abstract class Bus {
  private readonly listeners = new Map<string, Listener[]>();
  private readonly ownChannels = new Set<string>();

  abstract isConnected(): boolean;
  abstract close(): Promise<void>;
  protected abstract join(channel: string): Promise<void>;
  protected abstract send(channel: string, message: string): void;

  publish(channel: string, message: string): void {
    afterChange(() => (this.ownChannels.has(channel) ? this.deliver(channel, message) : this.send(channel, message)));
  }

  subscribe(channel: string, listener: Listener): Promise<void> {
    this.listeners.set(channel, [...(this.listeners.get(channel) ?? []), listener]);
    return this.join(channel);
  }

  /** For a channel to which no other process listens. What this process sends there never leaves it. */
  subscribeAlone(channel: string, listener: Listener): Promise<void> {
    this.ownChannels.add(channel);
    return this.subscribe(channel, listener);
  }

  protected deliver(channel: string, message: string): void {
    for (const listener of this.listeners.get(channel) ?? []) listener(message);
  }
}

/** The bus of an installation that is one process. */
export class LocalBus extends Bus {
  protected send(channel: string, message: string): void {
    this.deliver(channel, message);
  }

  isConnected(): boolean {
    return true;
  }

  close(): Promise<void> {
    return Promise.resolve();
  }

  protected join(): Promise<void> {
    return Promise.resolve();
  }
}
