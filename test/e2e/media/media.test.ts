import { imageOf, speechOf, videoOf } from '@sluice/simulator';
import { Client, eventsOf, MODEL, nanos } from '../../support/client.js';
import { eventually, times } from '../../support/eventually.js';
import { bytesOf, IMAGE, reference, SPEECH, transcription, VIDEO, wav } from '../../support/inputs/media.js';
import { describeNeeding } from '../../support/needs.js';
import { useStack } from '../../support/use-stack.js';

const file = (bytes: Buffer, name = 'talk.wav') => new File([bytes], name);

describeNeeding(['redis'], 'Media', () => {
  const stack = useStack('distributed', { config: 'pricing: { model_fees_usd: { bytedance/seedance-2.0: "2" } }' });
  const atOpenRouters = (caller) => new Client(() => stack.url, caller.key, '/api/v1');
  const videoDone = (caller, id) =>
    eventually(async () => {
      const video = await caller.openai.videos.retrieve(id);
      expect(['completed', 'failed']).toContain(video.status);
      return video;
    });

  describe("through OpenAI's SDK", () => {
    test('speech comes as MP3, PCM, WAV or events, and its cost is looked up', async () => {
      const caller = await stack.caller();
      const speak = (rest = {}) => caller.openai.audio.speech.create({ ...SPEECH, model: 'gpt-4o-mini-tts', ...rest });
      const calls = stack.watchCalls();
      const answer = await speak({ instructions: 'Calmly' });
      expect([answer.headers.get('content-type'), answer.headers.get('x-sluice-cost-usd')]).toEqual([
        'audio/mpeg',
        null,
      ]);
      expect(await bytesOf(answer)).toEqual(speechOf(SPEECH.input, 'mp3'));
      expect(calls[0].body.provider).toEqual({ options: { openai: { instructions: 'Calmly' } } });

      const pcm = speechOf(SPEECH.input, 'pcm');
      expect((await bytesOf(atOpenRouters(caller).fetch('POST', '/audio/speech', SPEECH))).equals(pcm)).toBe(true);
      const asWav = await bytesOf(speak({ response_format: 'wav' }));
      expect([asWav.toString('latin1', 0, 4), asWav.readUInt32LE(24), asWav.subarray(44).equals(pcm)]).toEqual([
        'RIFF',
        24_000,
        true,
      ]);
      const events = eventsOf(await (await speak({ stream_format: 'sse' })).text()).map((json) => JSON.parse(json));
      expect(events.map(({ type }) => type)).toEqual(['speech.audio.delta', 'speech.audio.done']);

      await stack.ledgerMatchesBill();
      expect(nanos((await caller.jobOf(answer)).cost_usd)).toBe(SPEECH.input.length * 600);
    });

    test('a transcript comes in each format', async () => {
      const caller = await stack.caller();
      const transcribe = (rest = {}) =>
        caller.openai.audio.transcriptions.create({
          model: 'whisper-1',
          file: file(wav(3)),
          temperature: 0.2,
          ...rest,
        });
      const said = 'A simulated transcript of 48044 bytes.';
      const calls = stack.watchCalls();
      expect((await transcribe()).text).toBe(said);
      expect(calls[0].body).toMatchObject({
        temperature: 0.2,
        input_audio: { format: 'wav', data: wav(3).toString('base64') },
      });
      expect(await transcribe({ response_format: 'verbose_json', timestamp_granularities: ['segment'] })).toMatchObject(
        { duration: 3 },
      );
      expect(await transcribe({ response_format: 'text' })).toBe(`${said}\n`);
      expect(await transcribe({ response_format: 'srt' })).toBe(`1\n00:00:00,000 --> 00:00:03,000\n${said}\n\n`);
      expect(await transcribe({ response_format: 'vtt' })).toBe(`WEBVTT\n\n00:00:00.000 --> 00:00:03.000\n${said}\n\n`);
      expect((await Array.fromAsync(await transcribe({ stream: true }))).at(-1)).toMatchObject({
        type: 'transcript.text.done',
        text: said,
      });
      await stack.ledgerMatchesBill();
    });

    test('images come as base64, as addresses or as events', async () => {
      const { openai } = await stack.caller();
      const asked = { model: 'gpt-image-1', prompt: 'A cat', quality: 'hd', size: '1024x1024' } as const;
      const { data, usage } = await openai.images.generate({ ...asked, n: 2 });
      expect(data.map(({ b64_json: digits }) => digits)).toEqual(
        [0, 1].map((index) => imageOf(`A cat ${index}`).toString('base64')),
      );
      expect(usage.output_tokens).toBe(2 * 4160);
      const [{ url }] = (await openai.images.generate({ ...asked, response_format: 'url' })).data;
      expect(url).toBe(`data:image/png;base64,${data[0].b64_json}`);
      const events = await Array.fromAsync(await openai.images.generate({ ...asked, stream: true, partial_images: 1 }));
      expect(events).toMatchObject([{ type: 'image_generation.completed', b64_json: data[0].b64_json }]);
      await stack.ledgerMatchesBill();
    });

    test('a video is made, polled, downloaded, listed and deleted', async () => {
      const [caller, other] = [await stack.caller(), await stack.caller()];
      const { videos } = caller.openai;
      const calls = stack.watchCalls();
      const started = await videos.create({
        prompt: 'Waves',
        seconds: '4',
        size: '1280x720',
        input_reference: file(imageOf('First'), 'first.png'),
      });
      expect(started).toMatchObject({ object: 'video', seconds: '4', prompt: 'Waves' });
      expect(await videoDone(caller, started.id)).toMatchObject({ status: 'completed', progress: 100 });
      expect(calls.map(({ body }) => body)).toEqual([
        {
          model: 'openai/sora-2',
          prompt: 'Waves',
          size: '1280x720',
          duration: 4,
          frame_images: [{ ...reference(imageOf('First')), frame_type: 'first_frame' }],
        },
      ]);

      const whole = Buffer.concat([...videoOf('Waves', 100_000)]);
      expect((await bytesOf(videos.downloadContent(started.id))).equals(whole)).toBe(true);
      const part = await caller.fetch('GET', `/videos/${started.id}/content`, undefined, {
        headers: { range: 'bytes=70000-70009' },
      });
      expect([part.status, await bytesOf(part)]).toEqual([206, whole.subarray(70_000, 70_010)]);
      expect((await videos.list()).data.map(({ id }) => id)).toEqual([started.id]);
      for (const path of ['', '/content'])
        expect((await other.send('GET', `/videos/${started.id}${path}`)).status).toBe(404);

      await videos.delete(started.id);
      await expect(videos.retrieve(started.id)).rejects.toMatchObject({ status: 404 });
      await eventually(async () =>
        expect(await stack.sql('SELECT FROM files WHERE job_id = $1', [started.id])).toEqual([]),
      );
      expect((await caller.job(started.id)).cost_usd).toBe('0.40');
      await stack.ledgerMatchesBill();
    });
  });

  test("a video has OpenRouter's shape under /api/v1, with Sluice's addresses", async () => {
    const caller = await stack.caller();
    const { status, body } = await atOpenRouters(caller).send('POST', '/videos', VIDEO);
    const authorized = { headers: { authorization: `Bearer ${caller.key}` } };
    await caller.finished(body.id);
    const done = await (await fetch(body.polling_url, authorized)).json();
    expect([status, done]).toMatchObject([202, { status: 'completed', usage: { cost: 1.6 } }]);
    expect(await bytesOf(fetch(done.unsigned_urls[0], authorized))).toHaveLength(100_000);
  });

  const KINDS = [
    ['/v1/audio/speech', SPEECH, '0.0001'],
    ['/v1/audio/transcriptions', transcription(wav(50)), '0.03'],
    ['/v1/audio/transcriptions', transcription(wav(50), 'openai/gpt-4o-mini-transcribe'), '0.03'],
    ['/v1/images', { ...IMAGE, resolution: '4K', n: 2, input_references: [reference(imageOf('A'))] }, '0.5'],
    ['/v1/images', { model: 'black-forest-labs/flux.2-pro', prompt: 'A', size: '2000x2000' }, '0.5'],
    ['/v1/images', { model: 'openai/gpt-image-1', prompt: 'A' }, '1.5'],
    ['/v1/videos', VIDEO, '5'],
    ['/v1/videos', { model: 'openai/sora-2', prompt: 'A', resolution: '1080p', duration: 4 }, '5'],
    ['/v1/videos', { model: 'bytedance/seedance-2.0', prompt: 'A', size: '1920x1080', duration: 5 }, '8'],
  ] as const;

  test.each(KINDS)(
    'a burst of jobs at %s (%#) spends of a small budget, and does not pass it',
    async (endpoint, body, limitUsd) => {
      const caller = await stack.caller({ limitUsd });
      const beforeNanos = stack.simulator.bill.totalNanos;
      stack.simulator.settings.videoMs = 0;
      const jobs = await Promise.all(times(12, () => caller.run(body, { endpoint })));
      await stack.ledgerMatchesBill();
      expect(stack.simulator.bill.totalNanos - beforeNanos).toBeLessThanOrEqual(nanos(limitUsd));
      expect(new Set(jobs.map(({ status, error }) => error?.code ?? status))).toEqual(
        new Set(['succeeded', 'budget_exceeded']),
      );
      expect(jobs.flatMap(({ attempts }) => attempts).filter(({ overrun }) => overrun)).toEqual([]);
    },
  );

  test.each([KINDS[0], KINDS[1], KINDS[3], KINDS[6]])('%s runs as lines of a batch', async (endpoint, body) => {
    const caller = await stack.caller();
    const lines = times(2, (index) => JSON.stringify({ custom_id: `q${index}`, url: endpoint, body })).join('\n');
    const batch = await caller.batchEnded(await caller.startBatch(lines, { endpoint }));
    expect(batch.request_counts).toMatchObject({ completed: 2 });
    const [{ response }] = await caller.linesOf(batch.output_file_id);
    const [medium] = response.body.data ?? [];
    const size = medium
      ? (await bytesOf(caller.fetch('GET', `/files/${medium.file_id}/content`))).length
      : response.body.text;
    expect(size).toBe(medium?.bytes ?? 'A simulated transcript of 800044 bytes.');
    await stack.ledgerMatchesBill();
  });

  test("bytes are in no job's row, and no other job can name their file", async () => {
    const caller = await stack.caller();
    const picture = imageOf('Private');
    const job = await caller.run(
      { ...IMAGE, input_references: [reference(picture)] },
      { endpoint: '/v1/images/generations' },
    );
    const [{ request, result }] = await stack.sql(
      'SELECT request, result FROM jobs JOIN job_results USING (id) WHERE id = $1',
      [job.id],
    );
    expect(request.length + result.length).toBeLessThan(1000);
    expect((await caller.get('/files')).data).toEqual([]);

    const calls = stack.watchCalls();
    const stolen = await (await stack.caller()).run(JSON.parse(request), { endpoint: '/v1/images/generations' });
    expect([stolen.status, stolen.cost_usd, calls]).toEqual(['failed', '0.00', []]);
  });

  test('audio is held for all its bytes, whatever its header claims, and the unmeasurable for the longest it could be', async () => {
    const caller = await stack.caller();
    const holdOf = async (audio) =>
      (await caller.post('/explain', { endpoint: '/v1/audio/transcriptions', body: transcription(audio) })).hold_usd;
    expect(await holdOf(wav(100))).toBe('0.015');
    expect(await holdOf(wav(100, { statedSeconds: 1 }))).toBe('0.015');
    expect(await holdOf(Buffer.alloc(750 * 600, 1))).toBe('0.075');
  });

  test("what has no bound, or would break a route's promise, is refused, and leaves no file", async () => {
    const caller = await stack.caller({ limitUsd: '100' });
    await stack.admin.put('/routes/private', { models: [IMAGE.model], provider: { zdr: true } });
    const given = {
      input_references: [
        reference(imageOf('A')),
        { type: 'video_url', video_url: { url: 'https://example.com/a.mp4' } },
      ],
    };
    const refusals = [
      await caller.send('POST', '/videos', { ...VIDEO, ...given }),
      await caller.send('POST', '/audio/speech', { ...SPEECH, model: MODEL }),
      await caller.send('POST', '/images', { ...IMAGE, model: 'private' }),
      await caller.send('POST', '/images', { ...IMAGE, n: 11 }),
    ];
    expect(refusals.map(({ status, body }) => `${status} ${body.error.code}`)).toEqual([
      '400 unbounded_cost',
      '400 invalid_request',
      '400 provider_not_allowed',
      '400 invalid_request',
    ]);
    await expect(
      caller.openai.audio.transcriptions.create(
        { model: 'whisper-1', file: file(Buffer.alloc(26 * 2 ** 20)) },
        { maxRetries: 0 },
      ),
    ).rejects.toThrow(/25 MB|Connection error/);
    await eventually(async () =>
      expect(await stack.sql('SELECT FROM files WHERE user_slug = $1', [caller.user])).toEqual([]),
    );
  });

  test('a form that is sent twice under one Idempotency-Key is paid once', async () => {
    const caller = await stack.caller();
    const calls = stack.watchCalls();
    const send = (audio) =>
      caller.openai.audio.transcriptions.create(
        { model: 'whisper-1', file: file(audio) },
        { headers: { 'idempotency-key': 'one' }, maxRetries: 0 },
      );
    expect(await send(wav(1))).toEqual(await send(wav(1)));
    await expect(send(wav(2))).rejects.toMatchObject({ status: 409 });
    expect(calls).toHaveLength(1);
  });

  test('an image that is cut off is made again, and its half is removed', async () => {
    const caller = await stack.caller();
    stack.simulator.faults.add({ kind: 'cut' });
    const job = await caller.run(IMAGE, { endpoint: '/v1/images' });
    expect([job.status, job.attempts.length]).toEqual(['succeeded', 2]);
    await eventually(async () =>
      expect(await stack.sql('SELECT id FROM files WHERE job_id = $1', [job.id])).toEqual([
        { id: job.result.data[0].file_id },
      ]),
    );
    await stack.ledgerMatchesBill();
  });

  test('a video that fails costs nothing, and one that is cancelled is still charged', async () => {
    const caller = await stack.caller();
    stack.simulator.faults.add({ kind: 'error_in_200', message: 'The prompt was refused' });
    const failed = await caller.run(VIDEO, { endpoint: '/v1/videos' });
    expect(failed).toMatchObject({ status: 'failed', cost_usd: '0.00', error: { message: 'The prompt was refused' } });

    stack.simulator.settings.holdsVideos = true;
    const { id } = await caller.post('/videos', VIDEO);
    await eventually(async () =>
      expect(await stack.sql('SELECT FROM away_videos WHERE job_id = $1', [id])).toHaveLength(1),
    );
    await caller.post(`/jobs/${id}/cancel`);
    stack.simulator.settings.holdsVideos = false;
    await eventually(async () => expect(await stack.sql('SELECT FROM away_videos')).toEqual([]));
    expect(await caller.job(id)).toMatchObject({ status: 'cancelled', cost_usd: '1.60' });
    expect(await stack.sql('SELECT FROM files WHERE job_id = $1', [id])).toEqual([]);
    await stack.ledgerMatchesBill();
  });

  // Last, since its charge can never be confirmed.
  test('a video whose submission may have arrived is not sent again', async () => {
    const caller = await stack.caller();
    const calls = stack.watchCalls();
    stack.simulator.faults.add({ kind: 'reset' });
    const job = await caller.run(VIDEO, { endpoint: '/v1/videos' });
    expect(job).toMatchObject({ status: 'dead_lettered', cost_usd: '1.60', error: { code: 'video_in_doubt' } });
    expect(calls).toHaveLength(1);
  });
});
