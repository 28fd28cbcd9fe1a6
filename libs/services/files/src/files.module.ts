import { Module } from '@nestjs/common';
import { AudioLengths } from './audio-lengths.js';
import { FileReaper } from './file-reaper.js';
import { Files } from './files.js';
import { DepartmentStorage } from './storage.js';
import { Chunks } from './stores/chunks.js';
import { ObjectStore } from './stores/object-store.js';
import { Parts } from './stores/parts.js';

@Module({
  providers: [AudioLengths, Chunks, DepartmentStorage, FileReaper, Files, ObjectStore, Parts],
  exports: [AudioLengths, DepartmentStorage, FileReaper, Files],
})
export class FilesModule {}
