CREATE TABLE "collections" (
    "id" TEXT COLLATE "C" NOT NULL,
    "name" TEXT NOT NULL,
    "user_slug" TEXT NOT NULL,
    "department" TEXT NOT NULL,
    "key_id" TEXT NOT NULL,
    "shared" BOOLEAN NOT NULL DEFAULT false,
    "model" TEXT NOT NULL,
    "embedder" TEXT NOT NULL,
    "dimensions" INTEGER,
    "width" INTEGER,
    "entry_count" INTEGER NOT NULL DEFAULT 0,
    "last_serial" BIGINT NOT NULL DEFAULT 0,
    "indexed_serial" BIGINT,
    "removals" BIGINT NOT NULL DEFAULT 0,
    "swept_removals" BIGINT NOT NULL DEFAULT 0,
    "deleted" BOOLEAN NOT NULL DEFAULT false,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "next_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "fence" INTEGER NOT NULL DEFAULT 0,
    "tries" INTEGER NOT NULL DEFAULT 0,

    CONSTRAINT "collections_pkey" PRIMARY KEY ("id")
);

CREATE INDEX "collections_user_slug_idx" ON "collections" ("user_slug");

CREATE UNIQUE INDEX "collections_by_name" ON "collections" ("department", "name", "user_slug") WHERE NOT "deleted";

CREATE UNIQUE INDEX "collections_shared" ON "collections" ("department", "name") WHERE "shared" AND NOT "deleted";

CREATE INDEX "collections_due" ON "collections" ("next_at")
    WHERE "deleted" OR ("indexed_serial" IS NULL AND "entry_count" >= 1000) OR "indexed_serial" < "last_serial"
        OR ("indexed_serial" IS NOT NULL AND "swept_removals" < "removals");

CREATE TABLE "collection_entries" (
    "collection_id" TEXT COLLATE "C" NOT NULL,
    "id" TEXT COLLATE "C" NOT NULL,
    "serial" BIGINT NOT NULL,
    "digest" TEXT COLLATE "C" NOT NULL,
    "text" TEXT NOT NULL,
    "metadata" TEXT NOT NULL,
    "terms" TEXT[],
    "vector" BYTEA NOT NULL,

    CONSTRAINT "collection_entries_pkey" PRIMARY KEY ("collection_id", "id"),
    CONSTRAINT "collection_entries_collection_id_fkey" FOREIGN KEY ("collection_id") REFERENCES "collections"("id") ON DELETE RESTRICT ON UPDATE CASCADE
);

-- Floats do not compress.
ALTER TABLE "collection_entries" ALTER COLUMN "vector" SET STORAGE EXTERNAL;

CREATE UNIQUE INDEX "collection_entries_collection_id_serial_key" ON "collection_entries" ("collection_id", "serial");

CREATE INDEX "collection_entries_collection_id_digest_idx" ON "collection_entries" ("collection_id", "digest");

CREATE INDEX "collection_entries_terms_idx" ON "collection_entries" USING GIN ("terms");

CREATE TABLE "collection_jobs" (
    "collection_id" TEXT COLLATE "C" NOT NULL,
    "digest" TEXT NOT NULL,
    "job_ids" TEXT[],
    "expires_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "collection_jobs_pkey" PRIMARY KEY ("collection_id", "digest"),
    CONSTRAINT "collection_jobs_collection_id_fkey" FOREIGN KEY ("collection_id") REFERENCES "collections"("id") ON DELETE RESTRICT ON UPDATE CASCADE
);

CREATE INDEX "collection_jobs_expires_at_idx" ON "collection_jobs" ("expires_at");
