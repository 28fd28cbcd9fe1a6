import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './processes.js';

/** The manual's pages, by their paths from the root. */
export const MANUAL = readdirSync(join(ROOT, 'docs'), { recursive: true, encoding: 'utf8' })
  .filter((name) => name.endsWith('.md'))
  .map((name) => `docs/${name}`);

export function textOf(page: string) {
  return readFileSync(join(ROOT, page), 'utf8');
}

/** A page's code blocks. A word after the language, such as `untested` or `output`, is the block's mark. */
export function blocksIn(text: string) {
  return Array.from(text.matchAll(/^```(\w*) ?(\w*)\n(.*?)^```/gms), ([, language, mark, code]) => ({
    language,
    mark,
    code,
  }));
}

/** A code block of "Connect your tools", pointed at a test's own server, so that the page cannot drift from what is run. */
export function documented(heading: string, language: string, origin = '') {
  const sections = textOf('docs/guides/connect.md').split(/^## /m);
  const section = sections.find((text) => text.startsWith(`${heading}\n`));
  const block = blocksIn(section ?? '').find((one) => one.language === language);
  if (!block) throw new Error(`"Connect your tools" has no ${language} block under "${heading}".`);
  return block.code.replaceAll(/http:\/\/127\.0\.0\.1:\d+/g, origin);
}

/** The words of each `sluice` command on a page, after that name. */
export function commandsIn(page: string) {
  return Array.from(textOf(page).matchAll(/^sluice (.*)$/gm), ([, line]) =>
    Array.from(line.matchAll(/'([^']*)'|(\S+)/g), ([, quoted, plain]) => quoted ?? plain),
  );
}
