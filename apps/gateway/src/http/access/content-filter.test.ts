import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { Controller, Get, Module, Res, UseInterceptors } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { ContentAccess } from '@sluice/access';
import { jobSummarySchema, listSchema, toList } from '@sluice/contracts';
import { z } from 'zod';
import { Answers } from '../openapi.js';
import { ContentFilter, withholdUnclearedAnswers } from './content-filter.js';

const OWNED = { id: 'job_1', user: 'ann', department: 'clinic' };
const JOB = {
  ...OWNED,
  title: 'Private',
  attempts: [{ number: 1, excerpt: 'Private' }],
  error: { status: 400, code: 'Private', type: 'Private', sluice_code: 'upstream_rejected', hint: 'Private' },
};

/** What someone might add without a thought for content. */
@Controller()
@UseInterceptors(ContentFilter)
class CarelessController {
  @Get('new-fields')
  @Answers('', listSchema(jobSummarySchema))
  newFields() {
    return toList([JOB]);
  }

  @Get('new-kind')
  @Answers('', z.object({ title: z.string() }))
  newKind() {
    return { title: 'Private' };
  }

  @Get('by-hand')
  @Answers('', jobSummarySchema)
  async byHand(@Res() reply) {
    await reply.send(JOB);
  }
}

@Module({
  controllers: [CarelessController],
  providers: [{ provide: ContentAccess, useValue: new ContentAccess(undefined) }],
})
class CarelessModule {}

let app;
beforeAll(async () => {
  const adapter = new FastifyAdapter();
  app = await NestFactory.create(CarelessModule, adapter, { logger: false, abortOnError: false });
  adapter.getInstance().addHook('onRequest', async (request) => {
    Object.assign(request, { actor: { role: request.headers.role } });
  });
  withholdUnclearedAnswers(adapter.getInstance());
  await app.listen(0, '127.0.0.1');
});
afterAll(() => app.close());

async function get(path: string, role: string) {
  const answer = await fetch(`${await app.getUrl()}/${path}`, { headers: { role } });
  return { status: answer.status, text: await answer.text() };
}

test("a field with no rule is hidden at any depth, and so are an upstream's names for an error", async () => {
  expect(JSON.parse((await get('new-fields', 'admin')).text).data).toEqual([JOB]);
  expect(JSON.parse((await get('new-fields', 'finance')).text).data).toEqual([
    {
      ...OWNED,
      attempts: [{ number: 1 }],
      error: { status: 400, code: 'upstream_rejected', type: 'invalid_request_error' },
    },
  ]);
});

test.each(['new-kind', 'by-hand'])('an answer that nothing has cleared is for admins alone: %s', async (path) => {
  expect(await get(path, 'admin')).toEqual({ status: 200, text: expect.stringContaining('Private') });
  expect(await get(path, 'finance')).toEqual({ status: 500, text: expect.not.stringContaining('Private') });
});
