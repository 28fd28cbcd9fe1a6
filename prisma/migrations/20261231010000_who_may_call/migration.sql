ALTER TABLE "api_keys" ADD COLUMN "kind" TEXT NOT NULL DEFAULT 'secret',
    ADD COLUMN "manages" BOOLEAN NOT NULL DEFAULT false,
    ADD COLUMN "rotated_at" TIMESTAMPTZ(3);

ALTER TABLE "audit_log" ADD COLUMN "key_id" TEXT;

ALTER TABLE "budgets" ADD COLUMN "set_by" TEXT;

ALTER TABLE "departments" ADD COLUMN "labels" TEXT;

ALTER TABLE "replaced_key_secrets" ADD COLUMN "may_manage" BOOLEAN NOT NULL DEFAULT true;

ALTER TABLE "templates" ADD COLUMN "department" TEXT;

ALTER TABLE "users" ADD COLUMN "granted_departments" TEXT[] DEFAULT ARRAY[]::TEXT[],
    ADD COLUMN "signed_in_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP;

ALTER TABLE "workflows" ADD COLUMN "department" TEXT;

CREATE TABLE "audit_outcomes" (
    "id" TEXT NOT NULL,
    "status" INTEGER NOT NULL,
    "error_code" TEXT,

    CONSTRAINT "audit_outcomes_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "sign_on_identities" (
    "issuer" TEXT NOT NULL,
    "subject" TEXT NOT NULL,
    "user_slug" TEXT NOT NULL,
    "address" TEXT NOT NULL,

    CONSTRAINT "sign_on_identities_pkey" PRIMARY KEY ("issuer","subject")
);

CREATE TABLE "issuer_keys" (
    "issuer" TEXT NOT NULL,
    "keys" TEXT NOT NULL,
    "read_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "issuer_keys_pkey" PRIMARY KEY ("issuer")
);

CREATE TABLE "pending_logins" (
    "code" TEXT NOT NULL,
    "hash" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "manages" BOOLEAN NOT NULL,
    "limit_nanos" BIGINT,
    "address" TEXT NOT NULL,
    "expires_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "pending_logins_pkey" PRIMARY KEY ("code")
);

CREATE TABLE "scim_users" (
    "id" TEXT NOT NULL,
    "user_name" TEXT NOT NULL,
    "external_id" TEXT,
    "address" TEXT NOT NULL,
    "user_slug" TEXT NOT NULL,
    "resource" TEXT NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "updated_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "scim_users_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "scim_groups" (
    "id" TEXT NOT NULL,
    "display_name" TEXT NOT NULL,
    "external_id" TEXT,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "updated_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "scim_groups_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "scim_members" (
    "group_id" TEXT NOT NULL,
    "user_id" TEXT NOT NULL,

    CONSTRAINT "scim_members_pkey" PRIMARY KEY ("group_id","user_id")
);

CREATE TABLE "other_upstream_days" (
    "day" DATE NOT NULL,
    "department" TEXT NOT NULL,
    "upstream" TEXT NOT NULL,
    "cost_nanos" BIGINT NOT NULL,

    CONSTRAINT "other_upstream_days_pkey" PRIMARY KEY ("day","department","upstream")
);

CREATE UNIQUE INDEX "sign_on_identities_user_slug_issuer_key" ON "sign_on_identities"("user_slug", "issuer");

CREATE INDEX "sign_on_identities_address_idx" ON "sign_on_identities"("address");

CREATE UNIQUE INDEX "pending_logins_hash_key" ON "pending_logins"("hash");

CREATE UNIQUE INDEX "scim_users_user_name_key" ON "scim_users"("user_name");

CREATE UNIQUE INDEX "scim_users_address_key" ON "scim_users"("address");

CREATE UNIQUE INDEX "scim_users_user_slug_key" ON "scim_users"("user_slug");

CREATE INDEX "scim_users_external_id_idx" ON "scim_users"("external_id");

CREATE INDEX "scim_members_user_id_idx" ON "scim_members"("user_id");

ALTER TABLE "scim_members" ADD CONSTRAINT "scim_members_group_id_fkey" FOREIGN KEY ("group_id") REFERENCES "scim_groups"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "scim_members" ADD CONSTRAINT "scim_members_user_id_fkey" FOREIGN KEY ("user_id") REFERENCES "scim_users"("id") ON DELETE CASCADE ON UPDATE CASCADE;

CREATE TRIGGER "audit_outcomes_append_only" BEFORE UPDATE OR DELETE OR TRUNCATE ON "audit_outcomes"
    FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();
