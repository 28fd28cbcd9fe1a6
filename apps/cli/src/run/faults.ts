import type { LineFault } from '@sluice/contracts';

/** One sentence for each distinct fault. A fault that names its document needs no line, which a folder does not have. */
export function describeFaults(path: string, faults: LineFault[], withNames?: (message: string) => string): string[] {
  return Array.from(
    Map.groupBy(faults, ({ message }) => message),
    ([message, same]) => {
      const [named, line] = [withNames?.(message) ?? message, same[0]?.line ?? null];
      if (line === null || named !== message) return `${path}: ${named}`;
      return `${path}, line ${line}${same.length > 1 ? ` and ${same.length - 1} more` : ''}: ${message}`;
    },
  );
}
