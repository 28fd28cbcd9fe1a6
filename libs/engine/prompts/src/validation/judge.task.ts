import { judge, type Question, type Verdict } from './json-check.js';

export function run(question: Question): Verdict & { cpuMs: number } {
  const before = process.cpuUsage();
  const verdict = judge(question);
  const { user, system } = process.cpuUsage(before);
  return { ...verdict, cpuMs: (user + system) / 1000 };
}
