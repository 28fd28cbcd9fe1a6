import { Module } from '@nestjs/common';
import { AudioLengths } from './audio-lengths.js';
import { DocumentStore } from './documents/document-store.js';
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
    DocumentStore,
    DocumentUploads,
    FileReaper,
    Files,
    ObjectStore,
    Parts,
    PdfSizes,
  ],
  exports: [AudioLengths, DepartmentStorage, DocumentStore, DocumentUploads, FileReaper, Files, PdfSizes],
})
export class FilesModule {}
