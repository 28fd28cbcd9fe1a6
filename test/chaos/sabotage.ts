import { cpSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, scratchFolder } from '../support/processes.js';

/** How to take each safeguard out of the built code. The product itself has no switch for that. */
export const SAFEGUARDS: Record<string, [code: RegExp, replacement: string]> = {
  fencing: [/if \(isFenced \|\| isFinal\(job\.status\)\)/, 'if (false)'],
  sweeper: [/this\.routine\.every\(SWEEP_MS\)\.trigger\(\);/, ''],
  payer: [/const key = keys\.get\(keyId\);/, 'const key = { department };'],
  'look-up': [/const candidates = await this\.candidatesFor\(batch\);/, 'const candidates = [];'],
  hold: [/amountNanos: claim\.holdNanos/, 'amountNanos: 0n'],
};

/** A copy of the built product without the safeguard. The caller removes it. */
export function copyWithout(name: string) {
  if (!SAFEGUARDS[name]) throw new Error(`--without takes ${Object.keys(SAFEGUARDS).join(', ')}.`);
  const [code, replacement] = SAFEGUARDS[name];
  const root = scratchFolder();
  for (const part of ['bin', 'dist', 'prisma', 'package.json'])
    cpSync(join(ROOT, part), join(root, part), { recursive: true });
  symlinkSync(join(ROOT, 'node_modules'), join(root, 'node_modules'));
  const files = readdirSync(join(root, 'dist'))
    .filter((file) => file.endsWith('.js'))
    .map((file) => join(root, 'dist', file))
    .filter((file) => code.test(readFileSync(file, 'utf8')));
  if (files.length !== 1) throw new Error(`The code for "${name}" is in ${files.length} built files, not in one.`);
  writeFileSync(files[0], readFileSync(files[0], 'utf8').replace(code, replacement));
  return root;
}
