import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import type { S3Client } from '@aws-sdk/client-s3';
import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { type ObjectStoreSettings, Settings } from '@sluice/config';
import { ApiError, asObject, fault, messageOf } from '@sluice/contracts';
import { OutgoingAgent } from '@sluice/runtime/outgoing';

/** For one request, with all its tries. */
export const STORE_LIMIT_MS = 60_000;

type Sdk = typeof import('./s3-sdk.js');

interface SdkRequest {
  protocol: string;
  hostname: string;
  port?: number;
  method: string;
  path: string;
  query?: Record<string, string>;
  headers: Record<string, string>;
  body?: Buffer | string;
}

export function storeUnavailable(reason: string): ApiError {
  return new ApiError(fault(503, 'storage_unavailable', `The object store cannot be used: ${reason}.`), {
    'retry-after': '5',
  });
}

/** Makes the SDK's requests as all of Sluice's are made, and so through the company's proxy. */
function handlerOn(agent: OutgoingAgent): object {
  return {
    async handle(request: SdkRequest, { abortSignal }: { abortSignal?: AbortSignal } = {}): Promise<object> {
      const { protocol, hostname, port, method, path, query, body } = request;
      const search = new URLSearchParams(query).toString();
      const answer = await agent.request({
        origin: `${protocol}//${hostname}${port ? `:${port}` : ''}`,
        path: search ? `${path}?${search}` : path,
        method,
        headers: request.headers,
        body,
        signal: abortSignal,
      });
      return { response: { statusCode: answer.statusCode, headers: answer.headers, body: answer.body } };
    },
  };
}

/** An S3-compatible store. Every object is small enough to pass through memory whole. */
@Injectable()
export class ObjectStore implements OnApplicationShutdown {
  private agent: OutgoingAgent | undefined;
  private opening: Promise<{ sdk: Sdk; client: S3Client }> | undefined;

  constructor(private readonly settings: Settings) {}

  get isSet(): boolean {
    return this.settings.objectStore !== undefined;
  }

  /** Gives the object's version, if the bucket keeps versions. */
  async put(name: string, bytes: Buffer): Promise<string | undefined> {
    const { VersionId: version } = await this.use(name, (sdk, client, place, options) =>
      client.send(new sdk.PutObjectCommand({ ...place, Body: bytes }), options),
    );
    return version === 'null' ? undefined : version;
  }

  /** Undefined if there is no such object. */
  get(name: string): Promise<Buffer | undefined> {
    return this.use(name, async (sdk, client, place, options) => {
      try {
        const { Body: body } = await client.send(new sdk.GetObjectCommand(place), options);
        return await buffer(body as Readable);
      } catch (error) {
        if (error instanceof sdk.NoSuchKey) return undefined;
        if (asObject(error).name !== 'AccessDenied') throw error;
        throw new Error(
          'Access is denied. Without the right s3:ListBucket, that is also said of an object that is gone',
          { cause: error },
        );
      }
    });
  }

  async remove(name: string, version?: string): Promise<void> {
    await this.use(name, (sdk, client, place, options) =>
      client.send(new sdk.DeleteObjectCommand({ ...place, VersionId: version }), options),
    );
  }

  async onApplicationShutdown(): Promise<void> {
    await this.agent?.destroy();
  }

  private async use<Result>(
    name: string,
    work: (
      sdk: Sdk,
      client: S3Client,
      place: { Bucket: string; Key: string },
      options: { abortSignal: AbortSignal },
    ) => Promise<Result>,
  ): Promise<Result> {
    const store = this.settings.objectStore;
    if (!store) throw storeUnavailable('this file is kept there, but SLUICE_S3_URL is not set');
    const { sdk, client } = await (this.opening ??= this.open(store));
    try {
      const options = { abortSignal: AbortSignal.timeout(STORE_LIMIT_MS) };
      return await work(sdk, client, { Bucket: store.bucket, Key: store.prefix + name }, options);
    } catch (error) {
      throw storeUnavailable(messageOf(error).replace(/\.$/, ''));
    }
  }

  /** The SDK is large, so only a process that needs it loads it. */
  private async open({
    endpoint,
    region,
    hasBucketInPath,
  }: ObjectStoreSettings): Promise<{ sdk: Sdk; client: S3Client }> {
    const sdk = await import('./s3-sdk.js');
    this.agent = new OutgoingAgent(this.settings.proxies);
    const client = new sdk.S3Client({
      endpoint,
      region,
      forcePathStyle: hasBucketInPath,
      requestHandler: handlerOn(this.agent),
      maxAttempts: 5,
      expectContinueHeader: false,
      // Many stores refuse Amazon's newer checksums. The signature covers each body's hash anyway.
      requestChecksumCalculation: 'WHEN_REQUIRED',
      responseChecksumValidation: 'WHEN_REQUIRED',
    });
    return { sdk, client };
  }
}
