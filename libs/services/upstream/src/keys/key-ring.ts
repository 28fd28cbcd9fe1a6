import { readKeyFile, type Settings } from '@sluice/config';
import { OPENROUTER } from '@sluice/contracts';
import type { Rows } from '@sluice/database';
import type { SecretBox } from '@sluice/runtime';

export interface KeyInUse {
  key: string;
  /** Null for the key that departments share. */
  department: string | null;
}

/** The keys with which upstreams are called: a department's own, else the stored one for all, else the environment's. */
export class KeyRing {
  private stored = new Map<string, Rows.UpstreamKey>();
  private readonly opened = new WeakMap<Rows.UpstreamKey, string>();
  private readonly lastInFile = new Map<string, string>();

  constructor(
    protected readonly box: SecretBox,
    protected readonly settings: Settings,
    rows: Rows.UpstreamKey[],
  ) {
    this.hold(rows);
  }

  /** Names the account that a department's calls are billed to. */
  accountOf(upstream: string, department: string): string {
    return this.stored.has(`${upstream}/${department}`) ? `${upstream}/${department}` : upstream;
  }

  keyFor(upstream: string, department: string): string {
    const row = this.rowFor(upstream, department);
    if (!row) return this.configuredKey(upstream) ?? 'none';
    const key = this.opened.get(row) ?? this.box.open(row.secret);
    this.opened.set(row, key);
    return key;
  }

  /** False if the key is stored under a secret that this process lacks. */
  canRead(upstream: string, department: string): boolean {
    const row = this.rowFor(upstream, department);
    return !row || this.opened.has(row) || this.box.canOpen(row.secret);
  }

  /** OpenRouter's, each once. One that cannot be decrypted is left out. */
  inUse(): KeyInUse[] {
    const own = [...this.stored.values()].filter(({ upstream }) => upstream === OPENROUTER);
    const keys = new Map<string, KeyInUse>();
    for (const department of ['', ...own.map((row) => row.department)]) {
      if (!this.canRead(OPENROUTER, department)) continue;
      const key = this.keyFor(OPENROUTER, department);
      if (!keys.has(key)) keys.set(key, { key, department: department || null });
    }
    return [...keys.values()];
  }

  protected hold(rows: Rows.UpstreamKey[]): void {
    this.stored = new Map(rows.map((row) => [`${row.upstream}/${row.department}`, row]));
  }

  /** A file is read for each call, which costs far less than the call, so a token counts as soon as it is renewed. */
  private configuredKey(upstream: string): string | undefined {
    const other = this.settings.otherUpstreams.get(upstream);
    if (other?.api_key_file === undefined) return (other ?? this.settings.upstream).apiKey;
    try {
      this.lastInFile.set(upstream, readKeyFile(other.api_key_file));
    } catch {
      // It is gone or empty for a moment while it is replaced. If it stays so, the upstream's 401 raises the alarm.
    }
    return this.lastInFile.get(upstream) ?? other.apiKey;
  }

  private rowFor(upstream: string, department: string): Rows.UpstreamKey | undefined {
    if (this.stored.size === 0) return undefined;
    return this.stored.get(`${upstream}/${department}`) ?? this.stored.get(`${upstream}/`);
  }
}
