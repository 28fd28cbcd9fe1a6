/** An answer up to this size is never made to wait. Such answers are bounded by the slots. */
export const SMALL_ANSWER_BYTES = 2 ** 18;

/** One call's part of the room. */
export interface AnswerShare {
  /** Notes how much has arrived, and calls `go` as soon as more may. */
  whenRoom(bytes: number, go: () => void): void;
  /** To be called once the answer is stored. */
  giveBack(): void;
}

interface Taker {
  department: string;
  bytes: number;
  go?: () => void;
}

/** Bounds the sum of the large answers in a worker's memory. One that finds no room is not read for now, so its upstream waits. */
export class AnswerRoom {
  /** The oldest first. */
  private readonly takers = new Set<Taker>();

  constructor(private readonly mostBytes: number) {}

  shareFor(department: string): AnswerShare {
    const taker: Taker = { department, bytes: 0 };
    return {
      whenRoom: (bytes, go): void => {
        if (bytes <= SMALL_ANSWER_BYTES) {
          go();
          return;
        }
        this.takers.add(Object.assign(taker, { bytes, go }));
        this.serve(taker);
      },
      giveBack: (): void => {
        if (this.takers.delete(taker)) for (const other of this.takers) this.serve(other);
      },
    };
  }

  /** No department gets more than half. The oldest always goes on, or all could wait for each other. */
  private serve(taker: Taker): void {
    let [all, own] = [0, 0];
    for (const { department, bytes } of this.takers)
      [all, own] = [all + bytes, own + (department === taker.department ? bytes : 0)];
    const [oldest] = this.takers;
    if (taker !== oldest && (all >= this.mostBytes || own >= this.mostBytes / 2)) return;
    const { go } = taker;
    taker.go = undefined;
    go?.();
  }
}
