import { asObject, type JsonObject } from './json-text.js';

const MOVING = new Set([
  ...['spent_usd', 'held_usd', 'remaining_usd', 'forecast_usd', 'runs_out_at', 'resets_at'],
  ...['status', 'last_used_at', 'warnings', 'retired_models', 'learned_requests_per_minute', 'has_waiting_jobs'],
]);

/** What people have set of a thing, without what moves by itself. Nearly all of a piece of work does. */
export function settingsOf(value: unknown): JsonObject {
  const view = asObject(value);
  if (view.object === 'job') return { id: view.id, finished_at: view.finished_at };
  if (view.object === 'batch' || view.object === 'run' || view.object === 'trial')
    return { id: view.id, paused: view.paused ?? view.status === 'paused', max_cost_usd: view.max_cost_usd };
  return Object.fromEntries(Object.entries(view).filter(([name]) => !MOVING.has(name)));
}
