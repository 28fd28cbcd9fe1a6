// The entry point of the process in which expressions are evaluated. It ends with its worker's channel.
import { evaluate } from './evaluation.js';
import type { Question } from './questions.js';

process.on('message', (question: Question) => process.send?.(evaluate(question)));
// A signal for the whole group is for its worker, which may still need it while it drains.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => undefined);
