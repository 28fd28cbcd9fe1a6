import { afterAll, expect, test } from '@jest/globals';
import { readConfigFile } from '@sluice/config';
import { workflowDefinitionSchema } from '@sluice/contracts';
import { existsSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { parse } from 'yaml';
import { blocksIn, MANUAL, textOf } from './support/manual.js';
import { removeFolder, ROOT, scratchFolder } from './support/processes.js';

function proseOf(page: string) {
  return textOf(page).replaceAll(/^```[^]*?^```/gm, '');
}

/** As GitHub makes them. */
function anchorsOf(page: string) {
  return Array.from(proseOf(page).matchAll(/^#+ (.*)/gm), ([, heading]) =>
    heading
      .toLowerCase()
      .replaceAll(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );
}

function leadsSomewhere(link: string, from: string) {
  const [file, anchor] = link.split('#');
  const path = file ? join(dirname(from), file) : from;
  return existsSync(join(ROOT, path)) && (anchor === undefined || anchorsOf(path).includes(anchor));
}

test.each(['README.md', 'CONTRIBUTING.md', 'SECURITY.md', ...MANUAL])('every link in %s leads somewhere', (page) => {
  const links = Array.from(proseOf(page).matchAll(/\]\((?!https?:)([^)]+)\)/g), ([, link]) => link);
  expect(links.filter((link) => !leadsSomewhere(link, page))).toEqual([]);
});

test("every alert's runbook leads somewhere", () => {
  const links = Array.from(textOf('deploy/chart/files/alerts.yaml').matchAll(/runbook: (\S+)/g), ([, link]) => link);
  expect([links.length > 0, links.filter((link) => !leadsSomewhere(link, 'README.md'))]).toEqual([true, []]);
});

test('the index lists every other page', () => {
  const index = proseOf('docs/README.md');
  expect(MANUAL.filter((page) => !index.includes(`(${relative('docs', page)})`))).toEqual(['docs/README.md']);
});

const folder = scratchFolder();
afterAll(() => removeFolder(folder));

const YAML_BLOCKS = MANUAL.flatMap((page) =>
  blocksIn(textOf(page)).flatMap(({ language, code }) => (language === 'yaml' ? [[page, code]] : [])),
);

test.each(YAML_BLOCKS)('the YAML in %s is a workflow or a configuration file', (_page, code) => {
  const path = join(folder, 'sluice.yaml');
  writeFileSync(path, code);
  const read = () => (code.startsWith('steps:') ? workflowDefinitionSchema.parse(parse(code)) : readConfigFile(path));
  expect(read).not.toThrow();
});
