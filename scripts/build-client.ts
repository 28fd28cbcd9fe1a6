import { globSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import ts from 'typescript';

const SOURCE = 'apps/client/src';
/** The rest is for browsers, identity providers and probes. */
const FOR_PROGRAMS = /^\/(admin\/)?v1\/(?!sign-in)/;
const JSON_TYPE = 'application/json';

interface Operation {
  operationId: string;
  summary?: string;
  parameters?: { name: string; in: string; required?: boolean }[];
  requestBody?: { content: Record<string, { schema?: { default?: unknown } }> };
  responses: Record<string, { content?: object }>;
}

function methodFor(method: string, path: string, operation: Operation): string {
  const { operationId: id, summary = id, parameters = [], requestBody, responses } = operation;
  const endpoint = {
    method: method.toUpperCase(),
    path,
    takesJson: JSON_TYPE in (requestBody?.content ?? {}),
    givesJson: Object.entries(responses).some(
      ([status, { content = {} }]) => status !== 'default' && JSON_TYPE in content,
    ),
    takesIdempotencyKey: parameters.some(({ name }) => name === 'Idempotency-Key'),
  };
  const needsBody = requestBody !== undefined && requestBody.content[JSON_TYPE]?.schema?.default === undefined;
  const mark = needsBody || parameters.some(({ required }) => required) ? '' : '?';
  return `
  /** ${summary.replaceAll('*/', '* /')}. \`${endpoint.method} ${path}\` */
  ${id}(input${mark}: Input<'${id}'>, options?: RequestOptions): Promise<Output<'${id}'>> {
    return this.send(${JSON.stringify(endpoint)}, input, options);
  }
`;
}

function operationsFor(description: string): string {
  const { paths } = JSON.parse(description) as { paths: Record<string, Record<string, Operation>> };
  const methods = Object.entries(paths)
    .filter(([path]) => FOR_PROGRAMS.test(path))
    .flatMap(([path, operations]) => Object.entries(operations).map(([method, one]) => methodFor(method, path, one)));
  return `import { type RequestOptions, Transport } from '../transport.js';
import type { Input, Output } from '../types.js';

export class Operations extends Transport {${methods.join('')}}
`;
}

function write(path: string, text: string): void {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
}

/** Makes `sluice-llm/client` from the OpenAPI document and its types. Each file is compiled alone, which takes no type check. */
export function buildClient(description: string, types: string): void {
  write(`${SOURCE}/generated/api.d.ts`, types);
  write('dist/client/generated/api.d.ts', types);
  write(`${SOURCE}/generated/operations.ts`, operationsFor(description));
  const compilerOptions = { target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.ES2022 };
  for (const fileName of globSync('**/*.ts', { cwd: SOURCE, exclude: ['**/*.{d,test}.ts'] })) {
    const [source, target] = [readFileSync(`${SOURCE}/${fileName}`, 'utf8'), `dist/client/${fileName.slice(0, -3)}`];
    const { outputText, diagnostics = [] } = ts.transpileDeclaration(source, {
      compilerOptions,
      fileName,
      reportDiagnostics: true,
    });
    const [fault] = diagnostics;
    if (fault) throw new Error(`${SOURCE}/${fileName}: ${ts.flattenDiagnosticMessageText(fault.messageText, '\n')}`);
    write(`${target}.d.ts`, outputText);
    write(`${target}.js`, ts.transpileModule(source, { compilerOptions, fileName }).outputText);
  }
}
