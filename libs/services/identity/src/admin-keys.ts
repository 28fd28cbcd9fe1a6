import { Injectable } from '@nestjs/common';
import { Settings } from '@sluice/config';
import { Database } from '@sluice/database';
import { generateKey, hashKey } from './secrets.js';

@Injectable()
export class AdminKeys {
  constructor(
    private readonly database: Database,
    private readonly settings: Settings,
  ) {}

  /** A key in the environment replaces the generated one, which is how a lost or leaked one is changed. */
  authenticate(key: string): Promise<boolean> {
    return this.hasHash(hashKey(key));
  }

  /** Comparing hashes tells a timing attack nothing about the key. */
  async hasHash(hash: string): Promise<boolean> {
    if (this.settings.adminKey !== undefined) return hash === hashKey(this.settings.adminKey);
    return (await this.database.prisma.adminKey.count({ where: { hash } })) > 0;
  }

  /** Returns a new key, unless there is one already. */
  async generateIfMissing(): Promise<string | undefined> {
    if (this.settings.adminKey !== undefined || (await this.database.prisma.adminKey.count()) > 0) return undefined;
    const key = generateKey('sk-sluice-admin-');
    await this.database.prisma.adminKey.create({ data: { hash: hashKey(key) } });
    return key;
  }
}
