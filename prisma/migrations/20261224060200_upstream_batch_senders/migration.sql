ALTER TABLE "upstream_batches" ADD COLUMN "senders" TEXT[] DEFAULT ARRAY[]::TEXT[];
