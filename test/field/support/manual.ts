import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../../support/processes.js';

const PAGE = readFileSync(join(ROOT, 'docs/guides/connect.md'), 'utf8');

/** A code block of "Connect your tools", pointed at a test's own server, so that the page cannot drift from what is run. */
export function documented(heading: string, language: string, origin = '') {
  const section = PAGE.split(/^## /m).find((text) => text.startsWith(`${heading}\n`));
  const block = new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\``, 'ms').exec(section ?? '')?.[1];
  if (!block) throw new Error(`docs/guides/connect.md has no ${language} block under "${heading}".`);
  return block.replaceAll(/http:\/\/127\.0\.0\.1:\d+/g, origin);
}
