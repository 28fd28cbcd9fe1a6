import { UsageError } from '@sluice/contracts';
import { isMap, isPair, isScalar, isSeq, LineCounter, parse, parseDocument, visit } from 'yaml';

const QUOTE_IT = "Put a text with {{…}} in quotes, as in '{{input.name}}'.";

function placeOf(path: readonly unknown[]): string {
  return path
    .flatMap((node, at) => {
      if (isSeq(node)) return String(node.items.indexOf(path[at + 1]));
      return isPair(node) && isScalar(node.key) ? String(node.key.value) : [];
    })
    .join('.');
}

/** To YAML, a {{…}} without quotes is a map whose key is a map, or else a fault of syntax. */
export function parseYaml(text: string): unknown {
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { lineCounter });
  const [error] = document.errors;
  if (error) {
    const { line } = lineCounter.linePos(error.pos[0]);
    const written = text.split('\n')[line - 1] ?? '';
    const hasBareHole = written.replace(/'[^']*'|"[^"]*"/g, '').includes('{{');
    throw hasBareHole ? new UsageError(`Line ${line} is not valid YAML. ${QUOTE_IT}`) : error;
  }
  visit(document, {
    Pair(_, { key }, path) {
      if (!isMap(key) || !key.flow) return;
      const { line } = lineCounter.linePos(key.range?.[0] ?? 0);
      throw new UsageError(`${placeOf(path) || 'The file'}, line ${line}: ${QUOTE_IT}`);
    },
  });
  return parse(text);
}
