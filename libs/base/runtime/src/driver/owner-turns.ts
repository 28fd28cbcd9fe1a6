import { LRUCache } from 'lru-cache';

interface Owned {
  owners: string[];
}

/** How many rows may be in hand: in all, and for one owner of each level. */
export type AtOnce = readonly [all: number, ...ofOwner: number[]];

/** Counts the rows that a driver has in hand, so that no owner can take the room of the others. */
export class OwnerTurns {
  private inHand = 0;
  private readonly owners = new Map<string, { inHand: number; limit: number }>();
  private readonly lastTurns = new LRUCache<string, number>({ max: 10_000 });
  private turns = 0;

  constructor(private readonly atOnce: AtOnce) {}

  get isFull(): boolean {
    return this.inHand >= this.atOnce[0];
  }

  get fullOwners(): string[] {
    return [...this.owners.keys()].filter((name) => this.isOwnerFull(name));
  }

  /** Those of the rows that may go now, which are then counted. Owners alternate, and the longest unserved begins. */
  admit<Row extends Owned>(rows: Row[]): Row[] {
    let ordered = rows;
    for (let level = (rows[0]?.owners.length ?? 0) - 1; level >= 0; level--) ordered = this.alternate(ordered, level);
    return ordered.filter((row) => {
      if (this.isFull || row.owners.some((name) => this.isOwnerFull(name))) return false;
      this.count(row, 1);
      for (const name of row.owners) this.lastTurns.set(name, ++this.turns);
      return true;
    });
  }

  leave(row: Owned): void {
    this.count(row, -1);
  }

  /** The last place is kept for an owner that has none. */
  private isOwnerFull(name: string): boolean {
    const owner = this.owners.get(name);
    return owner !== undefined && (owner.inHand >= owner.limit || this.inHand >= this.atOnce[0] - 1);
  }

  private alternate<Row extends Owned>(rows: Row[], level: number): Row[] {
    return [...Map.groupBy(rows, ({ owners }) => owners[level] ?? '')]
      .flatMap(([name, own]) => own.map((row, place) => ({ row, place, lastTurn: this.lastTurns.get(name) ?? 0 })))
      .sort((a, b) => a.place - b.place || a.lastTurn - b.lastTurn)
      .map(({ row }) => row);
  }

  private count({ owners }: Owned, change: number): void {
    this.inHand += change;
    for (const [level, name] of owners.entries()) {
      const owner = this.owners.get(name) ?? { inHand: 0, limit: this.atOnce[level + 1] ?? Infinity };
      owner.inHand += change;
      if (owner.inHand === 0) this.owners.delete(name);
      else this.owners.set(name, owner);
    }
  }
}
