// The entry point of the thread in which answers are judged.
import { parentPort } from 'node:worker_threads';
import { judge, type Question } from './json-check.js';

parentPort?.on('message', (question: Question) => parentPort?.postMessage(judge(question)));
parentPort?.postMessage('ready');
