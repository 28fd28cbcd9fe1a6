import { expect, test } from '@jest/globals';
import { loadSettings } from './settings.js';

const proxyTo = (url, env) =>
  loadSettings({ HTTPS_PROXY: 'secure:1', HTTP_PROXY: 'http://plain:2', ...env }).proxies.to(url)?.host;

test.each([
  ['https://a.example.com/x', '', 'secure:1'],
  ['http://a.example.com', '', 'plain:2'],
  ['https://a.example.com', '*', undefined],
  ['https://a.example.com', 'other.org, Example.com', undefined],
  ['https://example.com', '.example.com', undefined],
  ['https://a.example.com.', '*.example.com', undefined],
  ['https://badexample.com', 'example.com', 'secure:1'],
  ['https://example.com', 'example.com:443', undefined],
  ['https://example.com:8443', 'example.com:443', 'secure:1'],
  ['http://10.1.2.3:8000', '10.0.0.0/8', undefined],
  ['http://11.1.2.3', '10.0.0.0/8 10.0.0.0/99 <local>', 'plain:2'],
  ['http://[fd00::1]', 'fd00::/8', undefined],
  ['http://[fd00::1]:81', '[fd00::1]:81', undefined],
  ['http://localhost:11434', '', undefined],
  ['http://127.0.0.1:8080', '', undefined],
])('%s with NO_PROXY="%s" goes through %s', (url, exceptions, proxy) => {
  expect(proxyTo(url, { NO_PROXY: exceptions })).toBe(proxy);
});

test('small letters win, and a proxy that is not HTTP is refused without repeating its password', () => {
  expect(proxyTo('https://example.com', { https_proxy: 'https://small:3' })).toBe('small:3');
  expect(() => proxyTo('', { HTTPS_PROXY: 'socks5://a:password@host' })).toThrow(/^HTTPS_PROXY must be(?!.*password)/);
});
