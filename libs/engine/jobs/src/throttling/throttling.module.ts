import { Module } from '@nestjs/common';
import { Feedback } from './feedback.js';
import { Meters } from './meters.js';
import { Outages } from './outages.js';
import { Pauses } from './pauses.js';
import { RateLimits } from './rate-limits.js';

const services = [Feedback, Meters, Outages, Pauses, RateLimits];

@Module({ providers: services, exports: services })
export class ThrottlingModule {}
