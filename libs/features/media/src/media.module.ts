import { Global, Module } from '@nestjs/common';
import { FilesModule } from '@sluice/files';
import { JobRunningModule, JobsModule, VideoHistories } from '@sluice/jobs';
import { UpstreamModule } from '@sluice/upstream';
import { AwayVideos } from './away-videos.js';
import { MediaCalls } from './media-calls.js';
import { MediaInputs } from './media-inputs.js';
import { VideoHistory } from './video-history.js';

const services = [MediaInputs, { provide: VideoHistories, useClass: VideoHistory }];

/** Global, so that the engine finds `VideoHistories` without naming this library. */
@Global()
@Module({ imports: [FilesModule, JobsModule], providers: services, exports: services })
export class MediaModule {}

/** For a process that runs jobs. */
@Module({
  imports: [FilesModule, JobRunningModule, JobsModule, MediaModule, UpstreamModule],
  providers: [AwayVideos, MediaCalls],
  exports: [AwayVideos, MediaCalls],
})
export class MediaRunningModule {}
