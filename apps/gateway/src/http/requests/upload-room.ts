import { Injectable } from '@nestjs/common';
import { Settings } from '@sluice/config';
import { Files } from '@sluice/files';
import { FairSemaphore } from '@sluice/runtime';
import type { FastifyRequest } from 'fastify';
import { ownerOf } from '../access/authentication.js';

/** Says how many bytes of an upload are in memory, beside those on their way to storage. Throws if there is no room. */
export type Hold = (bytes: number) => void;

/** Bounds the memory that forms take while they arrive. One that finds no room is left unread until there is some. */
@Injectable()
export class UploadRoom {
  private readonly room: FairSemaphore;

  constructor(
    private readonly files: Files,
    { maxBufferedBytes }: Settings,
  ) {
    this.room = new FairSemaphore(maxBufferedBytes, 'uploads (SLUICE_MAX_BUFFERED_MB)');
  }

  async during<Result>(http: FastifyRequest, read: (hold: Hold) => Promise<Result>): Promise<Result> {
    const length = Number(http.headers['content-length'] ?? Infinity);
    const amount = Math.min(length, this.files.bytesInHand);
    const permit = await this.room.acquire(ownerOf(http), { amount });
    try {
      return await read((bytes) => {
        if (bytes > amount && !permit.growTo(Math.min(length, amount + bytes)))
          throw this.room.refusalFor(ownerOf(http));
      });
    } finally {
      permit.release();
      // The rest of a refused form is dropped, or the next request on its connection would never be read.
      http.raw.unpipe().resume();
    }
  }
}
