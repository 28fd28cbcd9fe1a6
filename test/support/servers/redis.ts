import { freePort } from '@sluice/database/embedded';
import { Redis } from 'ioredis';
import { Program } from '../processes.js';

export class RedisServer {
  program: Program;
  port: number;

  constructor(
    private readonly flags: string[] = [],
    private readonly server = 'redis-server',
  ) {}

  get url() {
    return `redis://127.0.0.1:${this.port}`;
  }

  /** Starts empty, and after a stop on the same port. */
  async start() {
    this.port ??= await freePort();
    this.program = new Program(this.server, [
      '--port',
      String(this.port),
      '--bind',
      '127.0.0.1',
      '--save',
      '',
      ...this.flags,
    ]);
    await this.program.printed(/Ready to accept/);
    return this;
  }

  async command(name: string, ...args: string[]) {
    const client = new Redis(this.url);
    try {
      return await client.call(name, ...args);
    } finally {
      client.disconnect();
    }
  }

  stop() {
    return this.program.stop('SIGKILL');
  }
}
