import { hash } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { Helpers, OverLimitError, type Owner, type Task } from '@sluice/runtime';
import { LRUCache } from 'lru-cache';
import { assertDefinitionFits, type Graph } from './graph.js';
import type { run as check } from './graph.task.js';
import { faultAt } from './reader.js';

const CHECK_MS = { least: 500, perKilobyte: 20, stored: 15_000 };

/** A definition can hold prompts, so its graph is not kept for long. */
export function graphCache(): LRUCache<string, Graph> {
  return new LRUCache({ max: 1000, maxSize: 16 * 2 ** 20, ttl: 30_000, ttlAutopurge: true });
}

/** Has definitions checked by a helper. */
@Injectable()
export class Graphs {
  private readonly recent = graphCache();

  constructor(private readonly helpers: Helpers) {}

  /** `json` fits the schema of a definition. Throws an error for its author if it cannot run. */
  of(json: string, owner: Owner, within: string): Promise<Graph> {
    return this.check(json, owner, within, CHECK_MS.least + (CHECK_MS.perKilobyte * json.length) / 1024);
  }

  /** For one that has been accepted before, and must not fail now because this machine is slower. */
  ofStored(json: string, owner: Owner): Promise<Graph> {
    return this.check(json, owner, '', CHECK_MS.stored);
  }

  private async check(json: string, owner: Owner, within: string, cpuMs: number): Promise<Graph> {
    assertDefinitionFits(json, within);
    const key = within + hash('sha256', json);
    const known = this.recent.get(key);
    if (known) return known;
    const task: Task<typeof check> = { name: 'graph', cpuMs };
    const checked = await this.helpers.run(task, { json, within }, { owner }).catch((error: unknown) => {
      if (!(error instanceof OverLimitError)) throw error;
      throw faultAt(
        `${within}steps`,
        `Checking the expressions ${error.message}. Split the longest into several steps`,
      );
    });
    const graph = JSON.parse(checked) as Graph;
    this.recent.set(key, graph, { size: checked.length });
    return graph;
  }
}
