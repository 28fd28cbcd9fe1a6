import { execFileSync } from 'node:child_process';
import { join } from 'node:path';

/** A certificate that is its own authority. `names` is as OpenSSL spells them, such as DNS:localhost. */
export function makeCertificate(folder: string, names: string) {
  const [certificate, key] = ['server.crt', 'server.key'].map((name) => join(folder, name));
  const subject = ['-subj', '/CN=test', '-addext', `subjectAltName=${names}`];
  const files = ['-keyout', key, '-out', certificate];
  execFileSync('openssl', ['req', '-x509', '-newkey', 'rsa:2048', '-nodes', ...files, ...subject], { stdio: 'ignore' });
  return { certificate, key };
}
