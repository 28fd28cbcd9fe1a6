import { outsideChange } from './change.js';
import { isDatabaseOutage } from './errors.js';

const MAX_GROUP_ITEMS = 500;
const MAX_GROUP_BYTES = 8 * 2 ** 20;

interface Waiter<Item, Result> {
  item: Item;
  resolve: (result: Result) => void;
  reject: (error: unknown) => void;
}

/**
 * Runs many callers' work as one statement or transaction. While one group is in flight the next gathers, with no
 * timer: a lone item goes at once, and groups grow with the load.
 */
export class Grouper<Item, Result> {
  private readonly waiting: Waiter<Item, Result>[] = [];
  private flushing = false;

  /** `run` answers with one result for each item, in order. */
  constructor(
    private readonly run: (items: Item[]) => Promise<Result[]>,
    private readonly bytesOf: (item: Item) => number = () => 0,
  ) {}

  submit(item: Item): Promise<Result> {
    return new Promise((resolve, reject) => {
      this.waiting.push({ item, resolve, reject });
      if (this.flushing) return;
      this.flushing = true;
      // Items that arrive in the same turn of the event loop share the first group.
      setImmediate(outsideChange, () => void this.flush());
    });
  }

  private async flush(): Promise<void> {
    while (this.waiting.length > 0) await this.commit(this.takeGroup());
    this.flushing = false;
  }

  private takeGroup(): Waiter<Item, Result>[] {
    let count = 0;
    let bytes = 0;
    for (const { item } of this.waiting) {
      bytes += this.bytesOf(item);
      if (count === MAX_GROUP_ITEMS || (count > 0 && bytes > MAX_GROUP_BYTES)) break;
      count++;
    }
    return this.waiting.splice(0, count);
  }

  private async commit(group: Waiter<Item, Result>[]): Promise<void> {
    try {
      const results = await this.run(group.map(({ item }) => item));
      group.forEach(({ resolve }, index) => resolve(results[index] as Result));
    } catch (error) {
      if (group.length === 1 || isDatabaseOutage(error)) {
        for (const { reject } of group) reject(error);
        return;
      }
      // One bad item must not fail its neighbours, so halve the group until it stands alone.
      const middle = Math.ceil(group.length / 2);
      await this.commit(group.slice(0, middle));
      await this.commit(group.slice(middle));
    }
  }
}
