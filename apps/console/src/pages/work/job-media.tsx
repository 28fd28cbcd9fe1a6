import { Anchor, Stack, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { ROOT, type Schemas } from '../../api';

interface Medium {
  fileId: string;
  type: string;
  title: string;
}

/** How a stored request names a file. Bare base64 has no type, and is always audio. */
const MARK = /"data:([^"]*?);file=(file-\w+);base64,"/g;

function mediaOf({ request, result }: Schemas['JobContent']): Medium[] {
  const sent = [...JSON.stringify(request).matchAll(MARK)].map(([, type, fileId = '']) => ({
    fileId,
    type: type === '' ? 'audio/*' : String(type),
    title: 'Sent',
  }));
  const made = (Array.isArray(result?.data) ? result.data : []) as { file_id?: string; media_type?: string }[];
  return [
    ...sent,
    ...made.flatMap(({ file_id: fileId, media_type: type = '' }) => (fileId ? [{ fileId, type, title: 'Made' }] : [])),
  ];
}

function Player({ type, url }: { type: string; url: string }): ReactNode {
  if (/^image\/(png|jpeg|webp|gif)$/.test(type)) return <img className="medium" src={url} alt="An image of this job" />;
  if (type.startsWith('video/')) return <video className="medium" src={url} controls preload="metadata" />;
  // Raw PCM has no header from which a browser could learn how to play it.
  return type.startsWith('audio/') && !type.includes('pcm') ? <audio src={url} controls preload="metadata" /> : null;
}

/** Only files of the job itself are shown, so nothing is ever fetched from an address in a prompt. */
export function JobMedia({ id, content }: { id: string; content: Schemas['JobContent'] }): ReactNode {
  return mediaOf(content).map(({ fileId, type, title }) => {
    const url = `${ROOT}/admin/v1/jobs/${id}/media/${encodeURIComponent(fileId)}`;
    return (
      <Stack key={fileId} gap={4} className="message" align="flex-start">
        <Text size="xs" fw={600} c="dimmed">
          {title}
        </Text>
        <Player type={type} url={url} />
        <Anchor size="sm" href={url} download={fileId}>
          Download
        </Anchor>
      </Stack>
    );
  });
}
