/** For work that is awaited later, or never: a failure before then must not end the process. */
export function awaitedLater<Result>(work: Promise<Result>): Promise<Result> {
  work.catch(() => undefined);
  return work;
}
