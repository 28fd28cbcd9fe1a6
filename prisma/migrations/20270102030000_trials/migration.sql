CREATE TABLE "trials" (
    "id" TEXT NOT NULL,
    "route" TEXT,
    "design" TEXT NOT NULL,
    "stage" TEXT NOT NULL DEFAULT 'answering',
    "done_rows" INTEGER NOT NULL DEFAULT 0,
    "findings" TEXT,
    "error" TEXT,

    CONSTRAINT "trials_pkey" PRIMARY KEY ("id"),
    CONSTRAINT "trials_id_fkey" FOREIGN KEY ("id") REFERENCES "groups"("id") ON DELETE CASCADE ON UPDATE CASCADE
);

CREATE TABLE "trial_rows" (
    "trial_id" TEXT NOT NULL,
    "number" INTEGER NOT NULL,
    "endpoint" TEXT NOT NULL,
    "custom_id" TEXT,
    "bodies" TEXT,
    "expected" TEXT,
    "source_id" TEXT,
    "source_user" TEXT,
    "source_department" TEXT,
    "weight" DOUBLE PRECISION NOT NULL DEFAULT 1,
    "forgetting" INTEGER NOT NULL DEFAULT 0,
    "answers" TEXT NOT NULL DEFAULT '[]',
    "gap" INTEGER NOT NULL DEFAULT 0,

    CONSTRAINT "trial_rows_pkey" PRIMARY KEY ("trial_id", "number"),
    CONSTRAINT "trial_rows_trial_id_fkey" FOREIGN KEY ("trial_id") REFERENCES "trials"("id") ON DELETE CASCADE ON UPDATE CASCADE
);

CREATE INDEX "trial_rows_by_source" ON "trial_rows" ("source_id") WHERE "source_id" IS NOT NULL AND "forgetting" = 0;

CREATE INDEX "trial_rows_to_forget" ON "trial_rows" ("source_user") WHERE "forgetting" = 1;

CREATE TABLE "job_feedback" (
    "job_id" TEXT NOT NULL,
    "score" DOUBLE PRECISION NOT NULL,
    "comment" TEXT,

    CONSTRAINT "job_feedback_pkey" PRIMARY KEY ("job_id"),
    CONSTRAINT "job_feedback_job_id_fkey" FOREIGN KEY ("job_id") REFERENCES "jobs"("id") ON DELETE CASCADE ON UPDATE CASCADE
);
