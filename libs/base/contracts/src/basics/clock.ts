/** Set once the database has been asked for the time. It is counted on from there, whatever this host's clock does. */
let originMs: number | undefined;

/** The time by the database's clock, which is the one that all processes share. */
export function nowMs(): number {
  return originMs === undefined ? Date.now() : Math.floor(originMs + performance.now());
}

export function now(): Date {
  return new Date(nowMs());
}

/** How far this host's clock is ahead of the database's. */
export function clockSkewMs(): number {
  return Date.now() - nowMs();
}

/** Takes a time that the database gave in a round trip that has just ended. Only one that proves us wrong moves us. */
export function setClock(told: Date, roundTripMs: number): void {
  originMs ??= Date.now() - performance.now();
  const errorMs = told.getTime() + roundTripMs / 2 - nowMs();
  if (Math.abs(errorMs) > roundTripMs / 2 + 20) originMs += errorMs;
}
