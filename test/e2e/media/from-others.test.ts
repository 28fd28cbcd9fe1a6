import { describe, expect, test } from '@jest/globals';
import { imageOf } from '@sluice/simulator';
import { eventually, times } from '../../support/eventually.js';
import { IMAGE, reference, transcription, VIDEO } from '../../support/inputs/media.js';
import { useStack } from '../../support/use-stack.js';

const FLUX = { model: 'black-forest-labs/flux-3-video', prompt: 'Waves', duration: 4 };
const png = (name) => new File([imageOf(name)], `${name}.png`, { type: 'image/png' });

describe('Media that are made from others', () => {
  const stack = useStack('embedded');

  test("an edit's images reach the upstream as references, from a form or from JSON", async () => {
    const caller = await stack.caller({ limitUsd: '1' });
    const calls = stack.watchCalls();
    const { data } = await caller.openai.images.edit({ ...IMAGE, image: [png('a'), png('b')], n: 2 });
    expect(data.map(({ b64_json: bytes }) => bytes)).toEqual(
      [0, 1].map((at) => imageOf(`${IMAGE.prompt} ${at}`).toString('base64')),
    );
    const references = ['a', 'b'].map((name) => reference(imageOf(name)));
    await caller.post('/images/edits', {
      ...IMAGE,
      images: references.map(({ image_url: { url } }) => ({ image_url: url })),
    });
    expect(calls.map(({ body }) => body)).toEqual([
      { ...IMAGE, n: 2, input_references: references },
      { ...IMAGE, input_references: references },
    ]);
    const types = [];
    for await (const { type } of await caller.openai.images.edit({ ...IMAGE, image: png('a'), stream: true }))
      types.push(type);
    expect(types).toEqual(['image_edit.completed']);
    await stack.ledgerMatchesBill();
  });

  test.each([
    ['a mask', { image: png('a'), mask: png('m') }, /takes no mask/],
    ['too many images', { image: times(17, () => png('a')) }, /at most 16 files/],
    ['no prompt', { image: png('a'), prompt: undefined }, /prompt/],
  ])('an edit with %s is refused, and leaves no file', async (_name, fields, message) => {
    const caller = await stack.caller();
    await expect(caller.openai.images.edit({ ...IMAGE, ...fields })).rejects.toThrow(message);
    await eventually(async () =>
      expect(await stack.sql('SELECT FROM files WHERE user_slug = $1', [caller.user])).toEqual([]),
    );
  });

  test('an image that is priced by the request is held for', async () => {
    const caller = await stack.caller({ limitUsd: '1' });
    const job = await caller.run({ ...IMAGE, model: 'recraft/recraft-v4' }, { endpoint: '/v1/images/generations' });
    expect(job.attempts).toMatchObject([{ hold_usd: '0.04', cost_usd: '0.04' }]);
  });

  test('a video that was made through a route is continued through it, by a key that may use nothing else', async () => {
    await stack.admin.put('/routes/film', { models: [FLUX.model] });
    const caller = await stack.caller();
    await stack.admin.ok('PATCH', `/keys/${caller.keyId}`, { allowed_models: ['film'] });
    const { id } = await caller.finished((await caller.post('/videos', { ...FLUX, model: 'film' })).id);
    await stack.admin.put('/routes/film', { models: [VIDEO.model, FLUX.model] });
    const body = { ...FLUX, model: 'film', previous_job_id: id };
    expect((await caller.finished((await caller.post('/videos', body)).id)).attempts).toMatchObject([
      { model: FLUX.model, cost_usd: '1.64' },
    ]);
    await stack.admin.put('/routes/film', { models: [VIDEO.model] });
    expect((await caller.send('POST', '/videos', body)).body.error.code).toBe('model_not_allowed');
  });

  test("a video is continued by its owner alone, on its own model, and only that is held at a continuation's price", async () => {
    const [caller, stranger] = [await stack.caller({ limitUsd: '10' }), await stack.caller()];
    const calls = stack.watchCalls();
    stack.simulator.settings.holdsVideos = true;
    const { id } = await caller.post('/videos', FLUX);
    const refusalOf = async (who, fields) =>
      (await who.send('POST', '/videos', { ...FLUX, previous_job_id: id, ...fields })).body.error?.message;
    expect(await refusalOf(caller, {})).toContain('has not finished yet');
    stack.simulator.settings.holdsVideos = false;
    const first = await caller.finished(id);
    const next = await caller.finished((await caller.post('/videos', { ...FLUX, previous_job_id: id })).id);
    expect([first, next].map(({ attempts: [one] }) => [one.hold_usd, one.cost_usd])).toEqual([
      ['0.68', '0.68'],
      ['1.64', '1.64'],
    ]);

    const upstreamId = calls[1].body.previous_job_id;
    expect(await refusalOf(stranger, {})).toContain('is not one of yours');
    expect(await refusalOf(stranger, { previous_job_id: upstreamId })).toContain('is not one of yours');
    expect(await refusalOf(caller, { model: VIDEO.model })).toContain(`only by "${FLUX.model}"`);
    const line = { custom_id: 'a', method: 'POST', url: '/v1/videos', body: { ...FLUX, previous_job_id: id } };
    const batch = await stranger.batchEnded(
      await stranger.startBatch(JSON.stringify(line), { endpoint: '/v1/videos' }),
    );
    expect(JSON.stringify(batch.errors ?? (await stranger.linesOf(batch.error_file_id)))).toContain(
      'is not one of yours',
    );
    await caller.ok('DELETE', `/videos/${id}`);
    expect(await refusalOf(caller, {})).toContain('has been erased');
    expect(calls).toHaveLength(2);
  });

  test("a route's rule against data collection goes with a transcription", async () => {
    const provider = { data_collection: 'deny' };
    await stack.admin.put('/routes/discreet', { models: ['openai/whisper-1'], provider });
    const calls = stack.watchCalls();
    await (await stack.caller()).post('/audio/transcriptions', transcription(undefined, 'discreet'));
    expect(calls[0].body.provider).toEqual(provider);
  });
});
