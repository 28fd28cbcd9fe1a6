import { expect, test } from '@jest/globals';
import { Linter } from 'eslint';
import tseslint from 'typescript-eslint';
import { ROOT } from '../../support/processes.js';

const { default: config } = await import(`${ROOT}/eslint.config.js`);
const { rules } = config.find(({ files }) => files?.includes('apps/console/src/**/*.{ts,tsx}'));
const faultsIn = (code: string) =>
  new Linter()
    .verify(code, { files: ['*.tsx'], languageOptions: { parser: tseslint.parser }, rules }, 'page.tsx')
    .map(({ ruleId }) => ruleId);

test.each([
  "fetch('/admin/v1/keys', { method: 'POST' })",
  "window.fetch('/admin/v1/keys')",
  "import { connect } from '../api'",
  "import createClient from 'openapi-fetch'",
  "import { useMutation } from '@tanstack/react-query'",
  "api.useQuery('post', '/admin/v1/keys')",
  '<form />',
])('lint refuses a page with %s', (code) => {
  expect(faultsIn(code)).toEqual([expect.stringMatching(/^no-restricted/)]);
});

test('and lets it read', () => {
  expect(faultsIn("api.useQuery('get', '/admin/v1/keys')")).toEqual([]);
});
