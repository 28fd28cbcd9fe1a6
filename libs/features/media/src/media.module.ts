import { Module } from '@nestjs/common';
import { FilesModule } from '@sluice/files';
import { JobRunningModule, JobsModule } from '@sluice/jobs';
import { UpstreamModule } from '@sluice/upstream';
import { AwayVideos } from './away-videos.js';
import { MediaCalls } from './media-calls.js';
import { MediaInputs } from './media-inputs.js';

@Module({ imports: [FilesModule], providers: [MediaInputs], exports: [MediaInputs] })
export class MediaModule {}

/** For a process that runs jobs. */
@Module({
  imports: [FilesModule, JobRunningModule, JobsModule, MediaModule, UpstreamModule],
  providers: [AwayVideos, MediaCalls],
  exports: [AwayVideos, MediaCalls],
})
export class MediaRunningModule {}
