import {
  applyDecorators,
  Controller,
  HttpCode,
  type INestApplication,
  SetMetadata,
  UseGuards,
  UseInterceptors,
} from '@nestjs/common';
import {
  ApiBearerAuth,
  ApiBody,
  ApiConsumes,
  ApiOperation,
  ApiResponse,
  ApiTags,
  DocumentBuilder,
  type OpenAPIObject,
  SwaggerModule,
} from '@nestjs/swagger';
import { packageVersion } from '@sluice/config';
import { DOCUMENT_PURPOSES, errorBodySchema } from '@sluice/contracts';
import type { z } from 'zod';
import { AuditTrail } from './access/audit-trail.js';
import { ANSWER_KEY, ContentFilter } from './access/content-filter.js';
import { RoleGuard } from './access/roles.js';
import { nameOperations } from './operation-ids.js';
import { Spellings } from './requests/spellings.js';
import { Etags } from './changes/etags.js';

export function CallersController(path: string, tag: string): ClassDecorator {
  return applyDecorators(Controller(`v1/${path}`), ApiTags(tag), ApiBearerAuth('caller'));
}

export function AdminController(path: string, tag: string): ClassDecorator {
  return applyDecorators(
    Controller(`admin/v1/${path}`),
    ApiTags(`Admin: ${tag}`),
    ApiBearerAuth('admin'),
    UseGuards(RoleGuard),
    UseInterceptors(Spellings, ContentFilter, Etags, AuditTrail),
  );
}

/** What an endpoint does, and what it answers with. */
export function Answers(summary: string, schema: z.ZodType, status = 200): MethodDecorator {
  return applyDecorators(
    HttpCode(status),
    SetMetadata(ANSWER_KEY, schema),
    ApiOperation({ summary }),
    ApiResponse({ status, description: 'Success', standardSchema: schema }),
    ApiResponse({ status: 'default', description: 'An error', standardSchema: errorBodySchema }),
  );
}

export function AnswersWithFile(summary: string, type = 'application/octet-stream'): MethodDecorator {
  return applyDecorators(
    ApiOperation({ summary }),
    ApiResponse({
      status: 200,
      description: 'Success',
      content: { [type]: { schema: { type: 'string', format: 'binary' } } },
    }),
    ApiResponse({ status: 'default', description: 'An error', standardSchema: errorBodySchema }),
  );
}

export function TakesUpload(
  fields: Record<string, object> = {
    purpose: { type: 'string', enum: ['batch', ...DOCUMENT_PURPOSES] },
    reuse: {
      type: 'string',
      enum: ['true', 'false'],
      description: 'For a document: the same bytes and name give the same file',
    },
  },
): MethodDecorator {
  const properties = { file: { type: 'string', format: 'binary' }, ...fields };
  return applyDecorators(
    ApiConsumes('multipart/form-data'),
    ApiBody({
      schema: { type: 'object', required: Object.keys(properties).filter((name) => name !== 'reuse'), properties },
    }),
  );
}

export function describeApi(app: INestApplication): OpenAPIObject {
  const bearer = { type: 'http', scheme: 'bearer', bearerFormat: undefined } as const;
  const base = new DocumentBuilder()
    .setTitle('Sluice')
    .setDescription(
      "A queue between your programs and OpenRouter, with hard budgets. Every path under /v1 is also under /api/v1, where errors and the list of models have OpenRouter's shapes.",
    )
    .setVersion(packageVersion())
    .setOpenAPIVersion('3.0.3')
    .addBearerAuth({ ...bearer, description: "A user's key" }, 'caller')
    .addBearerAuth({ ...bearer, description: 'The admin key' }, 'admin')
    .build();
  const document = SwaggerModule.createDocument(app, base);
  nameOperations(document);
  return document;
}

export function serveOpenApi(app: INestApplication, publicPath: string): void {
  const servers = publicPath ? [{ url: publicPath }] : [];
  SwaggerModule.setup('docs', app, () => ({ ...describeApi(app), servers }), {
    jsonDocumentUrl: 'openapi.json',
    raw: ['json'],
    customSiteTitle: 'Sluice API',
    // The page would otherwise send the document's address to an outside validator.
    swaggerOptions: { validatorUrl: null },
  });
}
