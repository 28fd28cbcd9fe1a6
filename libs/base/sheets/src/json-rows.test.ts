import { jsonAsFile } from './json-rows.js';

async function written(json: string, format: 'csv' | 'jsonl'): Promise<string> {
  let text = '';
  for await (const piece of jsonAsFile(json, format)) text += String(piece);
  return text.replace('\ufeff', '').replaceAll('\r\n', '\n');
}

describe('JSON as rows', () => {
  test.each([
    [
      'members become columns, and null keeps its row',
      '[{"a":1},null,{"b":{"c":2},"a":true}]',
      '"a","b"\n"1",\n,\n"true","{""c"":2}"\n',
    ],
    ['an object is one row', '{"a":"x","b":[1]}', '"a","b"\n"x","[1]"\n'],
    ['an object with nothing but a list is that list', '{"rows": [{"a":1}, {"a":2}]}', '"a"\n"1"\n"2"\n'],
    ['scalars are one column', '["x",12345678901234567891]', '"value"\n"x"\n"12345678901234567891"\n'],
    ['a formula stays text, in a title too', '[{"=a()":"=b()"}]', `"'=a()"\n"'=b()"\n`],
    ['an empty list has only a title', '[]', '"value"\n'],
  ])('%s', async (_name, json, csv) => {
    expect(await written(json, 'csv')).toBe(csv);
  });

  test('each item is one line of JSONL', async () => {
    expect(await written('[{\n"a":"x\\ny"\n},null]', 'jsonl')).toBe('{"a":"x\\ny"}\nnull\n');
  });

  test('items that share no members cannot multiply into cells', async () => {
    const json = JSON.stringify(Array.from({ length: 3000 }, (_, at) => ({ [`m${at % 900}`]: 1 })));
    await expect(written(json, 'csv')).rejects.toThrow('3000 rows of 900 columns');
  });
});
