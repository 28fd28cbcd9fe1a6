/**
 * Imported directly and on demand, the bundled SDK would have only a default export.
 * @public The check for unused code cannot follow a module that is passed on as a value.
 */
export { DeleteObjectCommand, GetObjectCommand, NoSuchKey, PutObjectCommand, S3Client } from '@aws-sdk/client-s3';
