import { Module } from '@nestjs/common';
import { AudioLengths } from './audio-lengths.js';
import { DocumentUploads } from './documents/document-uploads.js';
import { PdfSizes } from './documents/pdf-sizes.js';
import { FileReaper } from './file-reaper.js';
import { Files } from './files.js';
import { DepartmentStorage } from './storage.js';
import { Chunks } from './stores/chunks.js';
import { ObjectStore } from './stores/object-store.js';
import { Parts } from './stores/parts.js';

@Module({
  providers: [
    AudioLengths,
    Chunks,
    DepartmentStorage,
    DocumentUploads,
    FileReaper,
    Files,
    ObjectStore,
    Parts,
    PdfSizes,
  ],
  exports: [AudioLengths, DepartmentStorage, DocumentUploads, FileReaper, Files],
})
export class FilesModule {}
