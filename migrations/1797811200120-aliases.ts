import type { MigrationInterface, QueryRunner } from 'typeorm';

/** Second names for tenants and subscriptions. The rules are triggers, so that processes of the release before keep them too. */
export class Aliases1797811200120 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      ALTER TABLE hooklane.tenants ADD alias text COLLATE "C", ADD metadata text, ADD throttle_rate integer;

      -- Ids and aliases share this primary key, which settles any race for a name. The id of a tenant from before this
      -- migration is not here, and need not be: every claim can see it in tenants.
      CREATE TABLE hooklane.tenant_names (
        name text COLLATE "C" PRIMARY KEY,
        tenant_id text COLLATE "C" NOT NULL REFERENCES hooklane.tenants ON DELETE CASCADE
      );
      CREATE INDEX tenant_names_by_tenant ON hooklane.tenant_names (tenant_id);

      -- A deleted tenant gives up its alias at once, and its id when its row goes.
      CREATE FUNCTION hooklane.claim_tenant_names() RETURNS trigger LANGUAGE plpgsql AS $$
        BEGIN
          IF TG_OP = 'INSERT' THEN
            INSERT INTO hooklane.tenant_names VALUES (NEW.id, NEW.id);
          ELSE
            DELETE FROM hooklane.tenant_names WHERE tenant_id = NEW.id AND name <> NEW.id;
          END IF;
          IF NEW.alias <> NEW.id AND NEW.deleted_at IS NULL THEN
            INSERT INTO hooklane.tenant_names VALUES (NEW.alias, NEW.id);
            IF EXISTS (SELECT FROM hooklane.tenants WHERE id = NEW.alias) THEN
              RAISE unique_violation USING MESSAGE = format('The alias %L is the id of another tenant', NEW.alias);
            END IF;
          END IF;
          RETURN NULL;
        END $$;
      CREATE TRIGGER claim_tenant_names AFTER INSERT OR UPDATE OF alias, deleted_at ON hooklane.tenants
        FOR EACH ROW EXECUTE FUNCTION hooklane.claim_tenant_names();

      -- The id of the tenant that has this id or alias, or NULL.
      CREATE FUNCTION hooklane.tenant_id(name text) RETURNS text LANGUAGE plpgsql STABLE AS $$
        BEGIN
          RETURN (
            SELECT id FROM hooklane.tenants WHERE deleted_at IS NULL AND id = coalesce(
              (SELECT known.tenant_id FROM hooklane.tenant_names known WHERE known.name = $1 COLLATE "C"),
              $1 COLLATE "C"));
        END $$;

      ALTER TABLE hooklane.subscriptions ADD alias text COLLATE "C", ADD external_id text COLLATE "C";
      CREATE UNIQUE INDEX subscriptions_by_alias ON hooklane.subscriptions (tenant_id, alias)
        WHERE alias IS NOT NULL AND deleted_at IS NULL;
      CREATE UNIQUE INDEX subscriptions_by_external_id ON hooklane.subscriptions (tenant_id, external_id)
        WHERE external_id IS NOT NULL AND deleted_at IS NULL;
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`
      ALTER TABLE hooklane.subscriptions DROP alias, DROP external_id;
      DROP FUNCTION hooklane.tenant_id, hooklane.claim_tenant_names CASCADE;
      DROP TABLE hooklane.tenant_names;
      ALTER TABLE hooklane.tenants DROP alias, DROP metadata, DROP throttle_rate;
    `);
  }
}
