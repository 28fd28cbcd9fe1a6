import type { ReactNode } from 'react';
import type { Schemas } from '../../api';
import { count, usd } from '../../format';
import { Hint } from '../../parts/layout';
import { Status } from '../../parts/tag';

const NODE = { width: 190, height: 84, gapX: 44, gapY: 14 };

type Steps = Schemas['RunSummary']['steps'];

/** Each step stands one column after the last that it waits for. They come in an order in which that one is already placed. */
function placesOf(steps: Steps): Map<string, { x: number; y: number; column: number }> {
  const places = new Map<string, { x: number; y: number; column: number }>();
  for (const [name, { after }] of Object.entries(steps)) {
    const column = Math.max(-1, ...after.map((other) => places.get(other)?.column ?? 0)) + 1;
    const row = [...places.values()].filter((place) => place.column === column).length;
    places.set(name, { column, x: column * (NODE.width + NODE.gapX), y: row * (NODE.height + NODE.gapY) });
  }
  return places;
}

export function RunGraph({
  steps,
  chosen,
  onChoose,
}: {
  steps: Steps;
  chosen: string | undefined;
  onChoose: (name: string) => void;
}): ReactNode {
  const places = placesOf(steps);
  const width = Math.max(...Array.from(places.values(), ({ x }) => x)) + NODE.width;
  // An edge that passes a column bends below it.
  const height = Math.max(...Array.from(places.values(), ({ y }) => y)) + NODE.height + 2 * NODE.gapY;
  const edges = Object.entries(steps).flatMap(([name, { after }]) =>
    after.map((other) => {
      const [from, to] = [places.get(other), places.get(name)];
      if (!from || !to) return '';
      const [x1, y1, x2, y2, bend] = [
        from.x + NODE.width,
        from.y + NODE.height / 2,
        to.x,
        to.y + NODE.height / 2,
        NODE.gapX / 2,
      ];
      if (to.column - from.column === 1) return `M${x1} ${y1}C${x1 + bend} ${y1} ${x2 - bend} ${y2} ${x2} ${y2}`;
      const below = from.y + NODE.height + NODE.gapY / 2;
      return `M${x1} ${y1}C${x1 + bend} ${y1} ${x1 + bend} ${below} ${x1 + 2 * bend} ${below}H${x2 - 2 * bend}C${x2 - bend} ${below} ${x2 - bend} ${y2} ${x2} ${y2}`;
    }),
  );

  return (
    <div className="graph" role="group" aria-label="Steps">
      <div style={{ width, height }}>
        <svg width={width} height={height} aria-hidden>
          <path d={edges.join('')} />
        </svg>
        {Object.entries(steps).map(([name, { kind, status, items, cost_usd: cost, reused }]) => (
          <button
            key={name}
            type="button"
            aria-pressed={name === chosen}
            onClick={() => onChoose(name)}
            style={{ left: places.get(name)?.x, top: places.get(name)?.y, width: NODE.width, height: NODE.height }}
          >
            <strong title={name}>{name}</strong>
            <Status value={status} />
            <Hint>
              {[
                kind !== 'call' && kind,
                (kind === 'call' || (Number(cost) > 0 && !items)) && usd(cost),
                items && `${count(items.done)} of ${count(items.total)}`,
                reused > 0 && `${count(reused)} reused`,
              ]
                .filter(Boolean)
                .join(' · ')}
            </Hint>
          </button>
        ))}
      </div>
    </div>
  );
}
