import { Get, Query, Req } from '@nestjs/common';
import {
  type List,
  listSchema,
  type ReviewListQuery,
  reviewListQuerySchema,
  reviewSchema,
  type ReviewView,
} from '@sluice/contracts';
import { Reviews } from '@sluice/workflows';
import type { FastifyRequest } from 'fastify';
import { ContentFilter } from '../http/access/content-filter.js';
import { Allow } from '../http/access/roles.js';
import { LargeList } from '../http/answers/read-turns.js';
import { AdminController, Answers, CallersController } from '../http/openapi.js';
import { reviewerOf } from './step-visits.js';

const SUMMARY = 'List what waits for your answer as a reviewer';

@CallersController('reviews', 'Workflows')
export class ReviewsController {
  constructor(private readonly reviews: Reviews) {}

  @Get()
  @LargeList()
  @Answers(SUMMARY, listSchema(reviewSchema))
  list(
    @Query({ schema: reviewListQuerySchema }) query: ReviewListQuery,
    @Req() http: FastifyRequest,
  ): Promise<List<ReviewView>> {
    return this.reviews.list(reviewerOf(http), query);
  }
}

@AdminController('reviews', 'workflows')
export class AdminReviewsController {
  constructor(
    private readonly reviews: Reviews,
    private readonly filter: ContentFilter,
  ) {}

  @Get()
  @LargeList()
  @Allow('finance', 'manager', 'member')
  @Answers(SUMMARY, listSchema(reviewSchema))
  list(
    @Query({ schema: reviewListQuerySchema }) query: ReviewListQuery,
    @Req() http: FastifyRequest,
  ): Promise<List<ReviewView>> {
    this.filter.clearForReviewer(http);
    return this.reviews.list(http.actor.user, query);
  }
}
