ALTER TABLE "files" ADD COLUMN "sheet" TEXT;
ALTER TABLE "batches" ADD COLUMN "filename" TEXT, ADD COLUMN "sheet" TEXT;
