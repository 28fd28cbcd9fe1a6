import { freePort } from '@sluice/database/embedded';
import { execFileSync } from 'node:child_process';
import { linkSync, rmSync, symlinkSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { eventually } from '../../support/eventually.js';
import { conformancePath } from '../../support/needs.js';
import { Home } from './home.js';
import { documented } from '../../support/manual.js';

// Without its prompt cache, the server's own counters cover every token of a prompt.
const TEST_FLAGS = '--offline --no-webui --threads 1 --parallel 1 --metrics --no-cache-prompt'.split(' ');

/** A real llama.cpp, started as the manual says. Its model is a named pipe at first, which keeps it loading. */
export class LlamaServer {
  origin: string;
  private readonly home = new Home();
  private readonly model = join(this.home.path, 'model.gguf');
  private readonly pipe = join(this.home.path, 'pipe');

  async start() {
    const port = await freePort();
    this.origin = `http://127.0.0.1:${port}`;
    execFileSync('mkfifo', [this.pipe]);
    linkSync(this.pipe, this.model);
    const [program, ...args] = documented('A local model server', 'sh').replace('8081', String(port)).trim().split(' ');
    this.home.spawn(program, [...args, ...TEST_FLAGS]);
    await this.answersHealth(503);
    return this;
  }

  /** The server first opens its model only to size it, and goes on if that fails. The next time, it finds the real one. */
  async finishLoading() {
    rmSync(this.model);
    symlinkSync(conformancePath('tiny.gguf'), this.model);
    await writeFile(this.pipe, '');
    await this.answersHealth(200);
  }

  /** The tokens of all its chats so far, by its own count. */
  async tokens() {
    const metrics = await (await fetch(`${this.origin}/metrics`)).text();
    const total = (name) => Number(new RegExp(`^llamacpp:${name}_total (\\d+)$`, 'm').exec(metrics)[1]);
    return { prompt: total('prompt_tokens'), completion: total('tokens_predicted') };
  }

  stop() {
    return this.home.remove('SIGKILL');
  }

  private answersHealth(status: number) {
    return eventually(async () => {
      const response = await fetch(`${this.origin}/health`);
      if (response.status !== status) throw new Error(`llama-server answers ${await response.text()}`);
    });
  }
}
