import fc from 'fast-check';

const DATA = 'QUJD'.repeat(500);
const PICTURE = `data:image/png;base64,${DATA}`;
const PDF = `data:application/pdf;base64,${DATA}`;
const schema = { type: 'object' };

const FORMATS = {
  '/chat/completions': {
    caps: ['max_tokens', 'max_completion_tokens'],
    text: 'text',
    media: [
      { type: 'image_url', image_url: { url: PICTURE } },
      { type: 'image_url', image_url: PICTURE },
      { type: 'input_audio', input_audio: { data: DATA, format: 'wav' } },
      { type: 'file', file: { filename: 'a.pdf', file_data: PDF } },
    ],
    tools: [{ type: 'function', function: { name: 'run', parameters: schema } }, { type: 'openrouter:web_search' }],
    extras: [{ n: 3 }, { reasoning: { effort: 'high' } }, { service_tier: 'priority' }, { service_tier: 'flex' }],
  },
  '/responses': {
    caps: ['max_output_tokens'],
    text: 'input_text',
    media: [
      { type: 'input_image', image_url: PICTURE },
      { type: 'input_file', file_data: PDF },
    ],
    tools: [
      { type: 'function', name: 'run', parameters: schema },
      { type: 'web_search', max_uses: 8 },
    ],
    extras: [{ max_tool_calls: 2 }, { reasoning: { max_tokens: 20_000 } }, { service_tier: 'fast' }],
  },
  '/messages': {
    caps: ['max_tokens'],
    text: 'text',
    media: [
      { type: 'image', source: { type: 'base64', media_type: 'image/png', data: DATA } },
      { type: 'document', source: { type: 'base64', media_type: 'application/pdf', data: DATA } },
    ],
    tools: [
      { name: 'run', input_schema: schema },
      { type: 'web_search_20250305', name: 'web_search' },
    ],
    extras: [{ speed: 'fast' }, { thinking: { type: 'enabled', budget_tokens: 1024 } }],
  },
};

const COMMON_EXTRAS = [
  { service_tier: 'ultrafast' },
  { service_tier: 'default' },
  { provider: { order: ['openai/ultrafast'] } },
  { provider: { order: ['openai/priority', 'anthropic'] } },
  { provider: { sort: 'throughput' } },
  { prompt_cache_options: { ttl: '12h' } },
  { plugins: [{ id: 'web' }] },
  { cache_control: { type: 'ephemeral', ttl: '1h' } },
  { provider: { sort: 'price' } },
  { provider: { max_price: { prompt: 20, completion: 60 } } },
  { provider: { require_parameters: true } },
  { stop_server_tools_when: [{ type: 'max_cost', max_cost_in_dollars: 2 }] },
  { stop_server_tools_when: [{ type: 'step_count_is', step_count: 12 }] },
];

const sometimes = <Value>(values: Value[]) =>
  fc.oneof({ weight: 2, arbitrary: fc.constant<Value[]>([]) }, fc.subarray(values, { minLength: 1, maxLength: 2 }));

/** A request to a model, with any of the things that raise a bill. */
export function costlyRequest(model: string, allModels: string[]) {
  return fc.constantFrom(...Object.entries(FORMATS)).chain(([path, format]) =>
    fc
      .record({
        suffix: fc.constantFrom('', '', '', ':nitro', ':floor', ':online'),
        fallbacks: fc.oneof({ weight: 5, arbitrary: fc.constant(undefined) }, fc.tuple(fc.constantFrom(...allModels))),
        capField: fc.constantFrom(...format.caps),
        cap: fc.constantFrom(undefined, undefined, undefined, 0, 1, 2000),
        // The longest reaches the dearer tiers.
        length: fc.constantFrom(5, 5, 5, 5, 3000, 3000, 3000, 280_000),
        media: sometimes<object>(format.media),
        tools: sometimes<object>(format.tools),
        extras: fc.subarray<object>([...format.extras, ...COMMON_EXTRAS], { maxLength: 2 }),
      })
      .map(({ suffix, fallbacks, capField, cap, length, media, tools, extras }) => {
        const messages = [{ role: 'user', content: [...media, { type: format.text, text: 'x'.repeat(length) }] }];
        const fields = {
          model: model + suffix,
          models: fallbacks,
          [capField]: cap,
          tools: tools.length > 0 ? tools : undefined,
        };
        return {
          path,
          body: Object.assign(fields, ...extras, { [path === '/responses' ? 'input' : 'messages']: messages }),
        };
      }),
  );
}
