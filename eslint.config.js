import js from '@eslint/js';
import nx from '@nx/eslint-plugin';
import { defineConfig } from 'eslint/config';
import regexp from 'eslint-plugin-regexp';
import tseslint from 'typescript-eslint';
import { noImportCircles } from './scripts/no-import-circles.js';

/** The folders of libs, from the bottom. A library may import from its own tier and from those below. */
const TIERS = ['base', 'services', 'engine', 'features'].map((name) => `tier:${name}`);
const LAUNCHER = [...TIERS, 'tier:app', 'tier:simulator'];
const SOURCE = ['apps/*/src/**/*.{ts,tsx}', 'libs/*/*/src/**/*.ts', 'scripts/**/*.ts'];
/** The folders of libs/engine/jobs. Each may import only those before it. */
const JOB_STAGES = ['cache', 'throttling', 'state', 'wait', 'accept', 'run', 'manage', 'repair'];

const HOST_CLOCK = {
  selector:
    "NewExpression[callee.name='Date'][arguments.length=0], MemberExpression[object.name='Date'][property.name='now']",
  message: "A host's clock can be wrong. Use now() or nowMs(), which go by the database's.",
};

const MADE_UP_REACH = {
  selector:
    "TSAsExpression > .typeAnnotation[typeName.name=/^(Key)?Reach$/], ImportSpecifier[imported.name='reachOfActor']",
  message: "Only authentication makes a reach. Pass on the request's, or use narrowToKey.",
};

const ONE_WAY = 'Write with Form, FormDialog or Action, which send a change once, and only to what was seen.';
const WAYS_ROUND = [
  'ImportDeclaration[source.value=/^openapi-/][importKind=value]',
  'ImportSpecifier[imported.name=/^(connect|useMutation|useForm)$/]',
  'MemberExpression[property.name=/^(fetch|sendBeacon|useMutation)$/]',
  "CallExpression[callee.property.name='useQuery'][arguments.0.value!='get']",
  "JSXOpeningElement[name.name='form']",
];

export default defineConfig(
  { ignores: ['**/dist', '.nx', '.sluice*', '**/generated'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    // The type checker knows Node's globals, and checks these files too.
    files: ['**/*.js'],
    rules: { 'no-undef': 'off' },
  },
  {
    files: SOURCE,
    ignores: ['**/*.test.ts'],
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      eqeqeq: ['error', 'always', { null: 'ignore' }],
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
      '@typescript-eslint/no-extraneous-class': ['error', { allowWithDecorator: true }],
      '@typescript-eslint/no-unnecessary-condition': ['error', { allowConstantLoopConditions: true }],
      // Abstract classes serve as injection tokens for plain objects, and Nest's own options are classes.
      '@typescript-eslint/no-unsafe-class-instance-assignment': 'off',
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/switch-exhaustiveness-check': ['error', { considerDefaultExhaustiveForUnions: true }],
    },
  },
  {
    // Spans go by the host's clock, and the embedded Postgres is started before there is any other.
    files: ['apps/{gateway,worker}/src/**/*.ts', 'libs/*/*/src/**/*.ts'],
    ignores: [
      '**/*.test.ts',
      'libs/base/contracts/src/basics/clock.ts',
      'libs/base/database/src/embedded/**',
      'apps/worker/src/tracing/call-observer.ts',
    ],
    rules: {
      'no-restricted-syntax': ['error', HOST_CLOCK, MADE_UP_REACH],
    },
  },
  {
    files: [
      'apps/gateway/src/http/access/authentication.ts',
      'libs/features/access/src/actor.ts',
      'libs/services/identity/src/key-holders.ts',
    ],
    rules: { 'no-restricted-syntax': ['error', HOST_CLOCK] },
  },
  {
    // These read what callers and models have written, on the event loop.
    files: ['apps/{gateway,worker}/src/**/*.ts', 'libs/*/*/src/**/*.ts'],
    ignores: ['**/*.test.ts'],
    plugins: { regexp },
    rules: {
      'regexp/no-super-linear-backtracking': ['error', { report: 'potential' }],
      'regexp/no-super-linear-move': ['error', { report: 'potential' }],
    },
  },
  {
    // The console changes things in one way, which is in forms/.
    files: ['apps/console/src/**/*.{ts,tsx}'],
    ignores: ['apps/console/src/api.ts', 'apps/console/src/forms/{writing.ts,form.tsx}'],
    rules: {
      'no-restricted-globals': ['error', ...['fetch', 'XMLHttpRequest'].map((name) => ({ name, message: ONE_WAY }))],
      'no-restricted-syntax': ['error', ...WAYS_ROUND.map((selector) => ({ selector, message: ONE_WAY }))],
    },
  },
  {
    plugins: { sluice: { rules: { 'no-import-circles': noImportCircles } } },
    rules: { 'sluice/no-import-circles': 'error' },
  },
  JOB_STAGES.slice(0, -1).map((stage, index) => ({
    files: [`libs/engine/jobs/src/${stage}/**`],
    rules: {
      'no-restricted-imports': [
        'error',
        {
          patterns: [
            {
              regex: `^(\\.\\./)+(${JOB_STAGES.slice(index + 1).join('|')})/`,
              message: `A stage imports only those before it: ${JOB_STAGES.join(', ')}.`,
            },
          ],
        },
      ],
    },
  })),
  {
    // This rule needs Nx's project graph, which `npm run lint` builds first.
    files: ['{apps,libs,test}/**/*.{ts,tsx}'],
    plugins: { '@nx': nx },
    rules: {
      '@nx/enforce-module-boundaries': [
        'error',
        {
          // Its tests load the client as a program would, from the built package.
          allow: ['sluice-llm/client'],
          checkDynamicDependenciesExceptions: ['@sluice/.*'],
          depConstraints: [
            {
              sourceTag: 'pure',
              onlyDependOnLibsWithTags: [],
              allowedExternalImports: ['zod', '@jest/*', 'fast-check'],
            },
            ...TIERS.map((sourceTag, at) => ({ sourceTag, onlyDependOnLibsWithTags: TIERS.slice(0, at + 1) })),
            { sourceTag: 'tier:app', onlyDependOnLibsWithTags: TIERS },
            // The simulator shares no code with the product, so its bill is an independent check on the ledger.
            { sourceTag: 'tier:simulator', onlyDependOnLibsWithTags: [] },
            // The console knows the gateway only through its OpenAPI document.
            { sourceTag: 'tier:console', onlyDependOnLibsWithTags: [] },
            // So does the client, which has no dependencies either.
            { sourceTag: 'tier:client', onlyDependOnLibsWithTags: [], allowedExternalImports: [] },
            { sourceTag: 'tier:launcher', onlyDependOnLibsWithTags: LAUNCHER },
            { sourceTag: 'tier:test', onlyDependOnLibsWithTags: LAUNCHER },
          ],
        },
      ],
    },
  },
);
