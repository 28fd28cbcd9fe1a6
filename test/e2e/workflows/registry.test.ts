import { describe, expect, test } from '@jest/globals';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { eventually } from '../../support/eventually.js';
import { tablesWith } from '../../support/stored-text.js';
import { useStack } from '../../support/use-stack.js';

const SECRET = 'whsec_c2VjcmV0LW9mLXRoZS1jcm0=';
const BASE = 'http://127.0.0.1:9/api';
const CONFIG = `services:
  erp: { base_url: '${BASE}', secret_env: ERP_SECRET, headers: { x-api-key: { env: ERP_KEY }, x-tenant: tea }, departments: [sales] }`;

describe('The register of services', () => {
  const stack = useStack('embedded', { config: CONFIG, env: { ERP_SECRET: SECRET, ERP_KEY: 'key-of-the-erp' } });
  const { admin } = stack;
  const refusalOf = async (name, body) => (await admin.send('PUT', `/services/${name}`, body)).body.error.message;
  const namesFor = async (caller) => (await caller.get('/services')).data.map(({ id }) => id);

  test("a secret and a header's value are stored sealed, and never shown or logged", async () => {
    const [sales, other] = [await stack.caller({ department: 'sales' }), await stack.caller()];
    const headers = { Authorization: 'Bearer token-of-the-crm' };
    const made = await admin.put('/services/crm', { base_url: BASE, secret: SECRET, headers, departments: ['sales'] });
    expect(made).toMatchObject({
      source: 'api',
      has_secret: true,
      headers: { authorization: null },
      timeout_seconds: 30,
    });
    expect(await admin.put('/services/crm', made)).toEqual(made);
    const { data } = await admin.get('/services');
    expect(data).toMatchObject([
      made,
      { id: 'erp', source: 'config', headers: { 'x-api-key': null, 'x-tenant': null } },
    ]);
    expect([(await sales.get('/services')).data[0], await namesFor(sales), await namesFor(other)]).toEqual([
      { id: 'crm', object: 'service' },
      ['crm', 'erp'],
      [],
    ]);

    for (const text of [SECRET.slice(6), 'token-of-the-crm', 'key-of-the-erp']) {
      expect(await tablesWith(stack, text)).toEqual([]);
      expect(JSON.stringify(data) + stack.log).not.toContain(text);
    }
    expect(await admin.put('/services/crm', { base_url: BASE, secret: null })).toMatchObject({
      has_secret: false,
      headers: {},
    });
    expect(await namesFor(other)).toEqual(['crm']);
    await admin.ok('DELETE', '/services/crm');
    expect((await admin.send('GET', '/services/crm')).status).toBe(404);
    const log = (await admin.get('/audit-log?search=services/crm')).data;
    expect(log.map(({ summary }) => /(\w+) the service crm/.exec(summary)[1])).toEqual([
      'removed',
      'changed',
      'changed',
      'created',
    ]);
    expect(log[1].changes).toContainEqual({ field: 'has secret', before: 'yes', after: 'no' });
  });

  test.each([
    [{ secret_env: 'SLUICE_SECRET' }, /^secret_env: Only the configuration file/],
    [{ headers: { 'x-key': { env: 'SLUICE_SECRET' } } }, /^headers.x-key: /],
    [{ headers: { host: 'elsewhere' } }, /^headers.host: Sluice sets/],
    [{ headers: { 'x-key': null } }, /^headers.x-key: Give its value/],
    [{ secret: 'hunter2' }, /^secret: Expected whsec_/],
    [{ base_url: 'ftp://127.0.0.1' }, /^base_url: Expected an http/],
    [{ base_url: 'http://a:b@127.0.0.1' }, /^base_url: Must have no user name/],
    [{ base_url: `${BASE}?key=1` }, /^base_url: Must have no/],
    [{ departments: ['nobody'] }, /no department "nobody"/],
  ])('%j is refused', async (fields, message) => {
    expect(await refusalOf('bad', { base_url: BASE, ...fields })).toMatch(message);
  });

  test('a stored value does not follow its service to another server', async () => {
    const made = await admin.put('/services/moved', { base_url: BASE, headers: { 'x-key': 'a-stored-value' } });
    expect(await refusalOf('moved', { ...made, base_url: 'http://127.0.0.1:10' })).toContain(
      'not sent to another server',
    );
    await admin.ok('DELETE', '/services/moved');
  });

  test('the settings file has names and no values, and applying it keeps those that are stored', async () => {
    await admin.put('/services/kept', { base_url: BASE, secret: SECRET, headers: { 'x-key': 'a-stored-value' } });
    const { services } = await admin.get('/settings');
    expect(services).toEqual({ kept: { base_url: BASE, headers: ['x-key'] } });
    const apply = (entries, prune = false) =>
      admin.send('POST', '/settings/apply', { settings: { services: entries }, prune });
    expect((await apply(services)).body.changes).toEqual([]);

    const { warnings } = (await apply({ kept: { ...services.kept, timeout_seconds: 5 }, copy: services.kept })).body;
    expect(warnings).toEqual([
      expect.stringMatching(/"copy".* a value for x-key/),
      expect.stringMatching(/"copy".* not signed/),
    ]);
    expect(await admin.get('/services/kept')).toMatchObject({
      timeout_seconds: 5,
      has_secret: true,
      missing_headers: [],
    });
    expect(await admin.get('/services/copy')).toMatchObject({ has_secret: false, missing_headers: ['x-key'] });
    expect((await apply({ kept: { base_url: BASE, headers: { 'x-key': 'a' } } })).body.error.message).toContain(
      'do not belong in this file',
    );
    expect((await apply({}, true)).body.changes.map(({ id }) => id)).toEqual(['copy', 'kept']);
  });

  test('a variable that is missing stops the doctor and a migration', async () => {
    for (const [command, env, message] of [
      [
        'doctor',
        { ERP_SECRET: '' },
        'services.erp.secret_env must name a variable that holds the value. ERP_SECRET is not set',
      ],
      ['migrate', { ERP_KEY: '' }, 'services.erp.headers.x-api-key.env must name'],
    ] as const) {
      const { status, stdout, stderr } = await stack.command([command], env);
      expect([status, stdout + stderr]).toEqual([1, expect.stringContaining(message)]);
    }
  });

  test('a service of the configuration file is changed only there, with no restart', async () => {
    const caller = await stack.caller();
    expect(await refusalOf('erp', { base_url: BASE })).toContain('configuration file');
    expect((await admin.send('DELETE', '/services/erp')).status).toBe(409);
    writeFileSync(join(stack.folder, 'sluice.yaml'), CONFIG.replace('sales', caller.department));
    await eventually(async () => expect(await namesFor(caller)).toEqual(['erp']));
  });
});
