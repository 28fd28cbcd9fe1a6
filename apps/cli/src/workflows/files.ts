import { existsSync } from 'node:fs';
import {
  asObject,
  messageOf,
  quote,
  tryParseJson,
  UsageError,
  validate,
  type WorkflowDefinition,
  workflowDefinitionSchema,
} from '@sluice/contracts';
import { type Graph, graphOf } from '@sluice/workflows';
import { readText } from '../run/input/text-file.js';
import { plain } from './waits.js';
import { parseYaml } from './yaml.js';

const warned = new Set<string>();

/** The gateway repeats a file's warnings, in the estimate of every row. */
export function warnOnce(workflow: string, messages: string[] = []): void {
  for (const message of messages.map((one) => one.replace(/^definition\./, ''))) {
    if (!warned.has(message)) console.error(plain(`${workflow}: ${message}`));
    warned.add(message);
  }
}

/** YAML or JSON. A fault is named with its place, and warnings are printed. */
export function readDefinition(path: string): { definition: WorkflowDefinition; graph: Graph } {
  const text = readText(path);
  try {
    const definition = validate(workflowDefinitionSchema, parseYaml(text));
    const graph = graphOf(definition);
    warnOnce(
      path,
      graph.warnings.map(({ message }) => message),
    );
    return { definition, graph };
  } catch (error) {
    throw new UsageError(
      `${path}: ${(messageOf(error).split('\n')[0] ?? '').replace(/^The request: /, '').replace(/:$/, '.')}`,
    );
  }
}

/** A file if there is one by that name, and otherwise a stored workflow. */
export function workflowNamed(name: string): { workflow: string } | { definition: WorkflowDefinition } {
  return existsSync(name) || /\.(ya?ml|json)$/i.test(name)
    ? { definition: readDefinition(name).definition }
    : { workflow: name };
}

function parsed(text: string, what: string): unknown {
  const value = tryParseJson(text);
  if (value === undefined)
    throw new UsageError(`${what} is not JSON. Give JSON, a JSON file, name=text or name=@file.`);
  return value;
}

/** Each is JSON, a JSON file, `name=text` or `name=@file`. */
export function readInput(given: string[], typed = (_name: string, text: string): unknown => text): unknown {
  const parts = given.map((one) => {
    const [, name, text = ''] = /^(\w+)=(.*)$/s.exec(one) ?? [];
    if (name) return { [name]: typed(name, text.startsWith('@') ? readText(text.slice(1)) : text) };
    const path = one.replace(/^@/, '');
    return one.startsWith('@') || (one.length < 500 && existsSync(path))
      ? parsed(readText(path), path)
      : parsed(one, quote(one));
  });
  return parts.length < 2 ? parts[0] : Object.fromEntries(parts.flatMap((part) => Object.entries(asObject(part))));
}
