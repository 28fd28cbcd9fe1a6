import { chat } from '../../support/client.js';

export const parameters = { type: 'object', properties: { n: { type: 'integer' } }, required: ['n'] };
export const double = { description: 'Doubles n', parameters, value: 'args.n * 2' };
export const agentWith = (tools: object, rest = {}, call = {}) => ({
  agent: { call: chat('Help with {{input}}', { max_tokens: 200, ...call }), tools, ...rest },
});
export const asks = (tool: string, args: unknown, rest = {}) => ({
  ...{ kind: 'call_tool' as const, tool, text: typeof args === 'string' ? args : JSON.stringify(args) },
  ...{ match: '"tools":', ...rest },
});
export const resultsIn = (messages) => messages.filter(({ role }) => role === 'tool').map(({ content }) => content);
