import { expect, test } from '@jest/globals';
import { cpSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { blocksIn, MANUAL, textOf } from '../support/manual.js';
import { describeNeeding } from '../support/needs.js';
import { listeningUrl, ROOT } from '../support/processes.js';
import { toolPath } from '../support/tools.js';
import { type Home, useHomes } from './support/home.js';

const BETWEEN_BLOCKS = '\x1e';

// An HTTP error fails the script, unless the page shows the answer.
const PREAMBLE = `
set -eo pipefail
shopt -s expand_aliases
sluice() { node bin/sluice.js "$@"; }
curl() { command curl --silent --show-error $on_error "$@"; }
`;

/** Each with what the page says that it prints. An `output` block speaks for all the examples right above it. */
function examplesOf(page: string) {
  const blocks = blocksIn(textOf(page));
  return blocks.flatMap(({ language, mark, code }, index) => {
    if (!['sh', 'js', 'python'].includes(language) || mark === 'untested') return [];
    const [next, afterNext] = blocks.slice(index + 1);
    const shown = language === 'python' && next?.language === 'js' ? afterNext : next;
    return [{ language, code, output: shown?.mark === 'output' ? shown.code : undefined }];
  });
}

/** The clients' own suites run the examples of "Connect your tools". */
const PAGES = ['README.md', ...MANUAL].filter((page) => !page.endsWith('/connect.md') && examplesOf(page).length > 0);

/** A folder like a clone, after `npm start`. */
async function startAsNewcomer(home: Home) {
  for (const name of ['bin', 'dist', 'docs', 'node_modules', 'package.json'])
    symlinkSync(join(ROOT, name), join(home.path, name));
  cpSync(join(ROOT, 'examples'), join(home.path, 'examples'), { recursive: true });
  const server = home.spawn(process.execPath, ['bin/sluice.js', 'start'], { SLUICE_PORT: '0' });
  return {
    SLUICE_URL: await listeningUrl(server),
    SLUICE_API_KEY: await server.printed(/API key: +(\S+)/),
    SLUICE_ADMIN_KEY: await server.printed(/Admin key: (\S+)/),
  };
}

describeNeeding(['python', 'openssl', 'isolation'], "The manual's examples", () => {
  const newHome = useHomes();

  test.each(PAGES)('%s runs from top to bottom on a new installation, and prints what it shows', async (page) => {
    const [home, examples] = [newHome(), examplesOf(page)];
    const env = await startAsNewcomer(home);
    const steps = examples.map(({ language, code: written, output }, index) => {
      const code = written.replaceAll('http://127.0.0.1:8080', env.SLUICE_URL);
      if (language === 'js') return `node ${home.write(`${index}.mjs`, code)}\n`;
      if (language === 'python') return `${toolPath('conda/bin/python')} -I ${home.write(`${index}.py`, code)}\n`;
      return `on_error=${output ? '' : '--fail-with-body'}\n${code}`;
    });
    const script = home.write('page.sh', PREAMBLE + steps.join(`printf '${BETWEEN_BLOCKS}'\n`));
    const printed = (await home.output('bash', [script], env)).split(BETWEEN_BLOCKS);

    expect(printed).toHaveLength(examples.length);
    for (const [index, { output = '' }] of examples.entries()) {
      for (const line of output.split('\n').filter(Boolean))
        expect(printed[index]).toMatch(
          new RegExp(line.replaceAll(/[$()*+.?[\\\]^{|}]/g, '\\$&').replaceAll('…', '.*')),
        );
    }
  });
});
