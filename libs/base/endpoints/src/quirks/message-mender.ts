import { asObject, type JsonObject } from '@sluice/contracts';
import type { StreamMender } from '../adapter.js';

/** Clients find a block by its place in the message, so blocks are numbered in the order in which they begin. */
export class MessageMender implements StreamMender {
  private readonly places = new Map<unknown, number>();
  private count = 0;
  private hasStopped = false;

  mend(event: JsonObject): boolean {
    if (event.type === 'message_delta') this.hasStopped ||= !!asObject(event.delta).stop_reason;
    if (event.type === 'content_block_start') this.places.set(event.index, this.count++);
    else if (event.type !== 'content_block_delta' && event.type !== 'content_block_stop') return false;
    const place = this.places.get(event.index) ?? event.index;
    if (place === event.index) return false;
    event.index = place;
    return true;
  }

  closing(): JsonObject | undefined {
    return this.hasStopped ? { type: 'message_stop' } : undefined;
  }
}
