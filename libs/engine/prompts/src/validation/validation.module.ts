import { Module } from '@nestjs/common';
import { OutputValidation } from './output-validation.js';

@Module({ providers: [OutputValidation], exports: [OutputValidation] })
export class ValidationModule {}
