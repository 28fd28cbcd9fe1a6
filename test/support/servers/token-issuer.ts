import { exportJWK, generateKeyPair, SignJWT } from 'jose';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';

/** A platform that signs tokens for its workloads, and publishes its keys. */
export class TokenIssuer {
  url: string;
  isDown = false;
  reads = 0;
  publicKey: object;
  private signing: { kid: string; privateKey };
  private readonly server = createServer((request, response) => {
    if (this.isDown) return response.writeHead(503).end();
    if (request.url === '/keys') this.reads++;
    const about = { issuer: this.url, jwks_uri: `${this.url}/keys` };
    response.end(JSON.stringify(request.url === '/keys' ? { keys: [this.publicKey] } : about));
  });

  async start() {
    await Promise.all([once(this.server.listen(0, '127.0.0.1'), 'listening'), this.rotate()]);
    this.url = `http://127.0.0.1:${(this.server.address() as { port: number }).port}`;
    return this;
  }

  get kid() {
    return this.signing.kid;
  }

  async rotate() {
    const { publicKey, privateKey } = await generateKeyPair('RS256');
    this.signing = { kid: randomUUID(), privateKey };
    this.publicKey = { ...(await exportJWK(publicKey)), kid: this.kid };
  }

  token(sub: string, claims = {}, { key = this.signing.privateKey, alg = 'RS256' } = {}) {
    const exp = Math.floor(Date.now() / 1000) + 3600;
    const all = { iss: this.url, aud: 'sluice', sub, exp, jti: randomUUID(), ...claims };
    return new SignJWT(all).setProtectedHeader({ alg, kid: this.kid }).sign(key);
  }

  rule(subject: string, user: string, rest = {}) {
    return { issuer: this.url, audience: 'sluice', subject, user, ...rest };
  }

  stop() {
    this.server.close();
    this.server.closeAllConnections();
  }
}
