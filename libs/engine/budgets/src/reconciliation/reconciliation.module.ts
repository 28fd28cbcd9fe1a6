import { Module } from '@nestjs/common';
import { UpstreamModule } from '@sluice/upstream';
import { WebhooksModule } from '@sluice/notify/webhooks';
import { KeyReadings } from './key-readings.js';
import { Reconciler } from './reconciler.js';
import { Reconciliations } from './reconciliations.js';
import { Warnings } from './warnings.js';

@Module({
  imports: [UpstreamModule, WebhooksModule],
  providers: [KeyReadings, Reconciler, Reconciliations, Warnings],
  exports: [Reconciler, Reconciliations],
})
export class ReconciliationModule {}
