import { GetObjectCommand, ListObjectsV2Command, PutObjectCommand, S3Client } from '@aws-sdk/client-s3';
import { freePort } from '@sluice/database/embedded';
import { eventually } from '../eventually.js';
import { Program, removeFolder, scratchFolder } from '../processes.js';
import { toolPath } from '../tools.js';

const CREDENTIALS = { accessKeyId: 'access-key-for-tests', secretAccessKey: 'secret-key-for-tests' };
const BUCKET = 'sluice';

/** A real SeaweedFS on loopback, which checks signatures. It gets its account and its bucket as the Compose file's does. */
export class SeaweedFs {
  readonly folder = scratchFolder();
  program: Program;
  private ports: Record<string, number>;
  private client: S3Client;

  get env() {
    return {
      SLUICE_S3_URL: `http://127.0.0.1:${this.ports['s3.port']}/${BUCKET}/files`,
      AWS_ACCESS_KEY_ID: CREDENTIALS.accessKeyId,
      AWS_SECRET_ACCESS_KEY: CREDENTIALS.secretAccessKey,
      AWS_EC2_METADATA_DISABLED: 'true',
    };
  }

  async start() {
    this.ports = {};
    for (const part of ['master', 'volume', 'filer', 's3'])
      for (const name of [`${part}.port`, `${part}.port.grpc`]) this.ports[name] = await freePort();
    this.program = new Program(
      toolPath('bin/weed'),
      [
        ...['server', '-s3', `-dir=${this.folder}`, '-ip=127.0.0.1', '-ip.bind=127.0.0.1', '-s3.port.iceberg=0'],
        ...['-master.volumeSizeLimitMB=1024', '-volume.max=20', '-master.telemetry=false', '-master.raftHashicorp'],
        ...Object.entries(this.ports).map(([name, port]) => `-${name}=${port}`),
      ],
      this.env,
      { cwd: this.folder },
    );
    const endpoint = `http://127.0.0.1:${this.ports['s3.port']}`;
    this.client = new S3Client({
      endpoint,
      region: 'us-east-1',
      forcePathStyle: true,
      credentials: CREDENTIALS,
      maxAttempts: 1,
    });
    await eventually(
      () => this.client.send(new PutObjectCommand({ Bucket: BUCKET, Key: 'ready', Body: 'ready' })),
      60_000,
    );
    return this;
  }

  async names() {
    const names: string[] = [];
    for (let token: string; ;) {
      const page = await this.client.send(new ListObjectsV2Command({ Bucket: BUCKET, ContinuationToken: token }));
      names.push(...(page.Contents ?? []).map(({ Key }) => Key));
      token = page.NextContinuationToken;
      if (!token) return names;
    }
  }

  async namesWith(text: string) {
    const found = [];
    for (const name of await this.names()) {
      const { Body } = await this.client.send(new GetObjectCommand({ Bucket: BUCKET, Key: name }));
      if (Buffer.from(await Body.transformToByteArray()).includes(text)) found.push(name);
    }
    return found;
  }

  async stop() {
    this.client?.destroy();
    await this.program?.stop('SIGKILL');
    removeFolder(this.folder);
  }
}
