import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { Database } from '@sluice/database';
import { Log } from '@sluice/telemetry';
import { Routine } from '../routine.js';
import { SecretBox } from './secret-box.js';
import { surveySecrets } from './stored-secrets.js';

const LOOK_EVERY_MS = 3000;

/** Moves stored secrets from the previous secret to the current one, once no running process would be left out. */
@Injectable()
export class Resealing implements OnModuleDestroy {
  private readonly routine: Routine;
  private isDone = false;

  constructor(
    private readonly database: Database,
    private readonly box: SecretBox,
    private readonly log: Log,
  ) {
    this.routine = new Routine('Sealing stored secrets again', log, () => this.step());
  }

  start(): void {
    if (this.box.marks.length > 1) this.routine.every(LOOK_EVERY_MS);
  }

  onModuleDestroy(): Promise<void> {
    return this.routine.stop();
  }

  private async step(): Promise<void> {
    if (!this.box.isAgreed) this.isDone = false;
    if (!this.box.isAgreed || this.isDone) return;
    const { previous, unknown } = await surveySecrets(this.database, this.box, { reseal: true });
    this.isDone = previous === 0;
    if (this.isDone) this.log.info('No stored secret needs SLUICE_SECRET_PREVIOUS any more', { unreadable: unknown });
  }
}
