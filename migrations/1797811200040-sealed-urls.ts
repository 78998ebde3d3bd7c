import type { MigrationInterface, QueryRunner } from 'typeorm';

/**
 * Makes room for URLs that hold a credential to be encrypted. A migration has no encryption key, and workers of the
 * earlier release read the URL from `settings`, so a background job moves the data once those workers are gone.
 */
export class SealedUrls1797811200040 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      -- Where sealed_url is set, settings holds the masked URL. url_checked is false until the job has seen the row.
      ALTER TABLE hooklane.subscriptions
        ADD COLUMN sealed_url bytea,
        ADD COLUMN url_checked boolean NOT NULL DEFAULT false;
      CREATE INDEX subscriptions_url_unchecked ON hooklane.subscriptions (id) WHERE NOT url_checked;

      -- The earlier release changes a URL in settings alone, and that change must win.
      CREATE FUNCTION hooklane.forget_sealed_url() RETURNS trigger LANGUAGE plpgsql AS $$
        BEGIN
          NEW.sealed_url := NULL;
          NEW.url_checked := false;
          RETURN NEW;
        END $$;
      CREATE TRIGGER forget_sealed_url BEFORE UPDATE OF settings ON hooklane.subscriptions FOR EACH ROW
        WHEN (NEW.settings -> 'url' <> OLD.settings -> 'url' AND NEW.sealed_url IS NOT DISTINCT FROM OLD.sealed_url)
        EXECUTE FUNCTION hooklane.forget_sealed_url();

      -- A worker of the earlier release that comes back after it was evicted would send to masked URLs.
      ALTER TABLE hooklane.workers ADD COLUMN opens_sealed_urls boolean NOT NULL DEFAULT false;
      CREATE FUNCTION hooklane.refuse_earlier_worker() RETURNS trigger LANGUAGE plpgsql AS $$
        BEGIN
          IF EXISTS (SELECT FROM hooklane.subscriptions WHERE sealed_url IS NOT NULL) THEN
            RAISE 'This worker is too old to read encrypted URLs. Replace it with the current release';
          END IF;
          RETURN NEW;
        END $$;
      CREATE TRIGGER refuse_earlier_worker BEFORE INSERT ON hooklane.workers FOR EACH ROW
        WHEN (NOT NEW.opens_sealed_urls) EXECUTE FUNCTION hooklane.refuse_earlier_worker();

      -- The tables that may still hold URLs in the clear, and the key up to which each has been masked.
      CREATE TABLE hooklane.url_copies (
        place text COLLATE "C" NOT NULL,
        -- Attempts are masked one subscription at a time. Empty for the other places.
        subscription_id text COLLATE "C" NOT NULL DEFAULT '',
        masked_to text[],
        PRIMARY KEY (place, subscription_id)
      );
      -- A database on which no server has ever started holds none.
      INSERT INTO hooklane.url_copies (place)
      SELECT unnest(ARRAY['audit_entries', 'notices', 'outbox', 'events']) FROM hooklane.encryption_check;
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    const sealed = (await runner.query('SELECT FROM hooklane.subscriptions WHERE sealed_url IS NOT NULL')) as unknown[];
    if (sealed.length > 0) throw new Error('Some URLs are stored only encrypted. Restore a backup to go back');
    await runner.query(`
      DROP TABLE hooklane.url_copies;
      DROP FUNCTION hooklane.forget_sealed_url, hooklane.refuse_earlier_worker CASCADE;
      ALTER TABLE hooklane.workers DROP COLUMN opens_sealed_urls;
      ALTER TABLE hooklane.subscriptions DROP COLUMN sealed_url, DROP COLUMN url_checked;
    `);
  }
}
