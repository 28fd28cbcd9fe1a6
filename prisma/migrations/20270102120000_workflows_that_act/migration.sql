ALTER TABLE "runs" ADD COLUMN "first_id" TEXT,
    ADD COLUMN "early_inputs" INTEGER NOT NULL DEFAULT 0,
    ADD COLUMN "early_bytes" INTEGER NOT NULL DEFAULT 0;

ALTER TABLE "run_items" ADD COLUMN "answered_by" TEXT,
    ADD COLUMN "details" TEXT,
    ADD COLUMN "said" TEXT,
    ADD COLUMN "error" TEXT;

CREATE TABLE "run_reviews" (
    "id" TEXT NOT NULL,
    "run_id" TEXT NOT NULL,
    "step" TEXT NOT NULL,
    "item" INTEGER NOT NULL,
    "round" INTEGER NOT NULL,
    "reviewer" TEXT NOT NULL,
    "asker" TEXT NOT NULL,
    "department" TEXT NOT NULL,
    "is_open" BOOLEAN NOT NULL DEFAULT true,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT now(),
    "mailed_at" TIMESTAMPTZ(3),

    CONSTRAINT "run_reviews_pkey" PRIMARY KEY ("id")
);

CREATE INDEX "run_reviews_run_id_step_item_round_idx" ON "run_reviews"("run_id", "step", "item", "round");
CREATE INDEX "run_reviews_reviewer_is_open_id_idx" ON "run_reviews"("reviewer", "is_open", "id");
CREATE INDEX "run_reviews_reviewer_mailed_at_idx" ON "run_reviews"("reviewer", "mailed_at");
