import { UsageError } from '@sluice/contracts';
import { Environment } from './environment.js';

export interface ObjectStoreSettings {
  /** Absent where the AWS variables decide. */
  endpoint: string | undefined;
  bucket: string;
  /** Empty, or with a slash at its end. */
  prefix: string;
  region: string;
  /** Most stores other than Amazon's have no host name for each bucket. */
  hasBucketInPath: boolean;
}

export function objectStoreIn(env: Environment): ObjectStoreSettings | undefined {
  const given = env.url('SLUICE_S3_URL', ['s3', 'https', 'http']);
  if (given === undefined) return undefined;
  const url = new URL(given);
  if (url.username || url.password)
    throw new UsageError('SLUICE_S3_URL must hold no password. Use AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY.');

  const endpoint = url.protocol === 's3:' ? undefined : url.origin;
  const [bucket, ...folders] = `${endpoint ? '' : url.host}/${url.pathname}`.split('/').filter(Boolean);
  if (bucket === undefined)
    throw new UsageError('SLUICE_S3_URL must name a bucket, as in s3://bucket/folder or https://host/bucket/folder.');
  return {
    endpoint,
    bucket,
    prefix: folders.map((folder) => `${folder}/`).join(''),
    region: env.text('AWS_REGION') ?? env.text('AWS_DEFAULT_REGION') ?? 'us-east-1',
    hasBucketInPath: (endpoint ?? env.text('AWS_ENDPOINT_URL_S3') ?? env.text('AWS_ENDPOINT_URL')) !== undefined,
  };
}
