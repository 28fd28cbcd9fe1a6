import { Body, Delete, Get, Injectable, Param, Patch, Post, Query } from '@nestjs/common';
import {
  type Caller,
  type Deletion,
  deletionSchema,
  type DeliveryQuery,
  deliveryQuerySchema,
  deliverySchema,
  type DeliveryView,
  type List,
  listSchema,
  type PageQuery,
  pageQuerySchema,
  type Reach,
  type RedeliveryInput,
  redeliveryInputSchema,
  redeliverySchema,
  type RedeliveryView,
  type Rotation,
  rotationSchema,
  type WebhookChange,
  webhookChangeSchema,
  type WebhookInput,
  webhookInputSchema,
  webhookSchema,
  type WebhookSecret,
  webhookSecretSchema,
  type WebhookView,
} from '@sluice/contracts';
import { Deliveries, Receivers } from '@sluice/notify/webhooks';
import { CurrentCaller, CurrentReach } from './http/access/authentication.js';
import { AdminController, Answers, CallersController } from './http/openapi.js';
import { Audited } from './http/access/audit-trail.js';
import { LargeList } from './http/answers/read-turns.js';

const AuditedWebhook = Audited((find, { id = '' }, reach) => find(Receivers).get(id, reach));

/** The same routes serve a user for its own webhooks, and an admin for everyone's. */
@Injectable()
abstract class SharedWebhooksController {
  constructor(
    protected readonly receivers: Receivers,
    private readonly deliveries: Deliveries,
  ) {}

  @Post()
  @Answers(
    'Register a receiver. Its secret is shown only in this answer',
    webhookSchema.extend(webhookSecretSchema.shape),
    201,
  )
  create(
    @Body({ schema: webhookInputSchema }) input: WebhookInput,
    @CurrentReach() reach: Reach,
  ): Promise<WebhookView & WebhookSecret> {
    return this.receivers.create(input, reach);
  }

  @Get()
  @Answers('List webhooks', listSchema(webhookSchema))
  list(@Query({ schema: pageQuerySchema }) query: PageQuery, @CurrentReach() reach: Reach): Promise<List<WebhookView>> {
    return this.receivers.list(query, reach);
  }

  @Get('deliveries')
  @LargeList()
  @Answers('List deliveries and their tries, newest first', listSchema(deliverySchema))
  listDeliveries(
    @Query({ schema: deliveryQuerySchema }) query: DeliveryQuery,
    @CurrentReach() reach: Reach,
  ): Promise<List<DeliveryView>> {
    return this.deliveries.list(query, reach);
  }

  @Post('deliveries/redeliver')
  @Answers('Send the failed deliveries again', redeliverySchema)
  redeliverFailed(
    @Body({ schema: redeliveryInputSchema }) input: RedeliveryInput,
    @CurrentReach() reach: Reach,
  ): Promise<RedeliveryView> {
    return this.deliveries.redeliverFailed(input, reach);
  }

  @Post('deliveries/:id/redeliver')
  @Answers('Send a delivery again', deliverySchema)
  redeliver(@Param('id') id: string, @CurrentReach() reach: Reach): Promise<DeliveryView> {
    return this.deliveries.redeliver(id, reach);
  }

  @Get(':id')
  @Answers('Read a webhook', webhookSchema)
  get(@Param('id') id: string, @CurrentReach() reach: Reach): Promise<WebhookView> {
    return this.receivers.get(id, reach);
  }

  @Patch(':id')
  @AuditedWebhook
  @Answers("Change a webhook's address, events or format. It keeps its secret", webhookSchema)
  change(
    @Param('id') id: string,
    @Body({ schema: webhookChangeSchema }) change: WebhookChange,
    @CurrentReach() reach: Reach,
  ): Promise<WebhookView> {
    return this.receivers.change(id, change, reach);
  }

  @Delete(':id')
  @AuditedWebhook
  @Answers('Remove a webhook', deletionSchema)
  async remove(@Param('id') id: string, @CurrentReach() reach: Reach): Promise<Deletion> {
    await this.receivers.remove(id, reach);
    return { id, object: 'webhook', deleted: true };
  }

  @Post(':id/test')
  @AuditedWebhook
  @Answers('Send a test event', deliverySchema)
  test(@Param('id') id: string, @CurrentReach() reach: Reach): Promise<DeliveryView> {
    return this.deliveries.sendTest(id, reach);
  }

  @Post(':id/rotate')
  @AuditedWebhook
  @Answers('Replace the secret', webhookSecretSchema)
  rotate(
    @Param('id') id: string,
    @Body({ schema: rotationSchema }) rotation: Rotation,
    @CurrentReach() reach: Reach,
  ): Promise<WebhookSecret> {
    return this.receivers.rotate(id, rotation, reach);
  }

  @Post(':id/enable')
  @AuditedWebhook
  @Answers('Switch on a webhook that a 410 has disabled', webhookSchema)
  enable(@Param('id') id: string, @CurrentReach() reach: Reach): Promise<WebhookView> {
    return this.receivers.enable(id, reach);
  }
}

@CallersController('webhooks', 'Webhooks')
export class CallersWebhooksController extends SharedWebhooksController {
  @Get('secret')
  @Answers("Read the secret that signs your jobs' and batches' webhook_url", webhookSecretSchema)
  secret(@CurrentCaller() { user }: Caller): Promise<WebhookSecret> {
    return this.receivers.directSecret(user);
  }

  @Post('secret/rotate')
  @Answers('Replace that secret', webhookSecretSchema)
  rotateSecret(
    @Body({ schema: rotationSchema }) rotation: Rotation,
    @CurrentCaller() { user }: Caller,
  ): Promise<WebhookSecret> {
    return this.receivers.rotateDirectSecret(user, rotation);
  }
}

@AdminController('webhooks', 'webhooks')
export class AdminWebhooksController extends SharedWebhooksController {}
