export const SPEECH = { model: 'openai/gpt-4o-mini-tts', input: 'The tide is coming in.', voice: 'alloy' };
export const IMAGE = { model: 'bytedance-seed/seedream-4.5', prompt: 'A lighthouse' };
export const VIDEO = { model: 'google/veo-3.1', prompt: 'Waves', duration: 4 };

/** Mono, at 8 kHz. `statedSeconds` is what its header claims. */
export function wav(seconds: number, { statedSeconds = seconds, fill = '\0' } = {}) {
  const audio = Buffer.concat([
    Buffer.from('RIFF....WAVEfmt \x10\0\0\0\x01\0\x01\0........\x02\0\x10\0data....', 'latin1'),
    Buffer.alloc(seconds * 16_000, fill),
  ]);
  audio.writeUInt32LE(36 + statedSeconds * 16_000, 4);
  audio.writeUInt32LE(8000, 24);
  audio.writeUInt32LE(16_000, 28);
  audio.writeUInt32LE(statedSeconds * 16_000, 40);
  return audio;
}

export function transcription(audio = wav(2), model = 'openai/whisper-1') {
  return { model, input_audio: { data: audio.toString('base64'), format: 'wav' } };
}

export function reference(bytes: Buffer) {
  return { type: 'image_url', image_url: { url: `data:image/png;base64,${bytes.toString('base64')}` } };
}

export async function bytesOf(response: Response | Promise<Response>) {
  const answer = await response;
  if (!answer.ok) throw new Error(`${answer.status}: ${await answer.text()}`);
  return Buffer.from(await answer.arrayBuffer());
}
