ALTER TABLE "turns" ADD COLUMN "grace_since" TIMESTAMPTZ(3), ADD COLUMN "earlier_grace_since" TIMESTAMPTZ(3);
