/**
 * The things that are in hand just now, of which thousands come and go in a second. A `Set` will not do: each table that it
 * outgrows keeps what was in it, and points to the next, so V8 frees none of them until a full garbage collection.
 */
export class Roster<Item> {
  private readonly places: (Item | undefined)[] = [];
  private readonly freePlaces: number[] = [];

  get size(): number {
    return this.places.length - this.freePlaces.length;
  }

  get all(): Item[] {
    return this.places.filter((item) => item !== undefined);
  }

  /** Returns the function that takes it off again. */
  add(item: Item): () => void {
    const place = this.freePlaces.pop() ?? this.places.length;
    this.places[place] = item;
    return () => {
      if (this.places[place] !== item) return;
      this.places[place] = undefined;
      this.freePlaces.push(place);
    };
  }
}
