const MAX_NAME_LENGTH = 100;
const MAX_EDITS = 3;

/** The fewest insertions, deletions, changes and swaps that turn one into the other, or more than `most`. */
function editsBetween(a: string, b: string, most: number): number {
  if (Math.abs(a.length - b.length) > most) return most + 1;
  let start = 0;
  while (start < a.length && a[start] === b[start]) start++;
  const [x, y] = [a.slice(start), b.slice(start)];
  if (x === '' || y === '') return x.length + y.length;
  if (most === 0) return 1;
  // Each step has at most four branches, and there are at most `most` steps.
  const after = (inX: number, inY: number): number => 1 + editsBetween(x.slice(inX), y.slice(inY), most - 1);
  const isSwap = x[0] === y[1] && x[1] === y[0];
  return Math.min(after(1, 1), after(1, 0), after(0, 1), isSwap ? after(2, 2) : Infinity);
}

/** The nearest name that `mayUse` accepts. A name with no author is also compared with the others' last parts. */
export function nearestName(
  given: string,
  names: Iterable<string>,
  mayUse: (name: string) => boolean = () => true,
): string | undefined {
  if (given.length > MAX_NAME_LENGTH) return undefined;
  const wanted = given.trim().toLowerCase();
  const lastPartOf = (name: string): string => name.slice(name.lastIndexOf('/') + 1);
  let most = Math.min(Math.floor(lastPartOf(wanted).length / 4), MAX_EDITS);
  let nearest: string | undefined;
  for (const name of names) {
    const edits = editsBetween(wanted, (wanted.includes('/') ? name : lastPartOf(name)).toLowerCase(), most);
    if (edits > most || !mayUse(name)) continue;
    [nearest, most] = [name, edits - 1];
    if (most < 0) break;
  }
  return nearest;
}
