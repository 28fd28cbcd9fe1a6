import { Module } from '@nestjs/common';
import { FileReaper } from './file-reaper.js';
import { Files } from './files.js';

@Module({ providers: [FileReaper, Files], exports: [FileReaper, Files] })
export class FilesModule {}
