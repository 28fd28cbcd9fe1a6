import { Body, Param, Post, Query, Req } from '@nestjs/common';
import { Onboarding, Passwords } from '@sluice/access';
import { Settings } from '@sluice/config';
import {
  addressListSchema,
  type AddressListView,
  type AddressSheetQuery,
  addressSheetQuerySchema,
  invitationSchema,
  type InvitationView,
  type OnboardingInput,
  onboardingInputSchema,
  onboardingSchema,
  type OnboardingView,
  slugSchema,
} from '@sluice/contracts';
import type { FastifyRequest } from 'fastify';
import { ChangesNothing } from '../../http/access/audit-trail.js';
import { AdminController, Answers, TakesUpload } from '../../http/openapi.js';
import { baseUrlOf } from '../../http/paths.js';
import { Uploads } from '../../http/requests/uploads.js';
import { refuseSheet } from '../work/sheet-errors.js';

const MAX_LIST_BYTES = 2 * 2 ** 20;

/** An invitation lets whoever holds it in as its user, so only admins make them. */
@AdminController('', 'people and keys')
export class InvitationsController {
  constructor(
    private readonly passwords: Passwords,
    private readonly onboarding: Onboarding,
    private readonly uploads: Uploads,
    private readonly settings: Settings,
  ) {}

  @Post('users/:slug/invitation')
  @Answers('Make a link on which a user sets a password, or a new one, and mail it', invitationSchema)
  invite(@Param('slug', { schema: slugSchema }) slug: string, @Req() http: FastifyRequest): Promise<InvitationView> {
    return this.passwords.invite(slug, baseUrlOf(http, this.settings));
  }

  @Post('invitations')
  @Answers('Add many people to a department, and invite them', onboardingSchema)
  inviteMany(
    @Body({ schema: onboardingInputSchema }) input: OnboardingInput,
    @Req() http: FastifyRequest,
  ): Promise<OnboardingView> {
    return this.onboarding.invite(input, baseUrlOf(http, this.settings));
  }

  @Post('invitations/sheet')
  @ChangesNothing()
  @TakesUpload({})
  @Answers('Read the names and addresses in a CSV or XLSX file', addressListSchema)
  async readSheet(
    @Query({ schema: addressSheetQuerySchema }) query: AddressSheetQuery,
    @Req() http: FastifyRequest,
  ): Promise<AddressListView> {
    const file = await this.uploads.readSmall(http, MAX_LIST_BYTES);
    return this.onboarding.peopleInSheet({ ...file, headerLine: query.header_line }).catch(refuseSheet);
  }
}
