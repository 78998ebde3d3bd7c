import type { MigrationInterface, QueryRunner } from 'typeorm';

const SIGNATURE = 'hooklane.publish(text, text, json, json, text, timestamptz, timestamptz)';

/**
 * Publishing inside an application's own transaction. The function reads one tenant without locking it and inserts one
 * row, so a transaction that stays open holds up nothing. Intake checks each row again and has the last word; the checks
 * here tell the application of the common mistakes while it can still roll back.
 */
export class PublishFunction1797811200020 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(String.raw`
      CREATE FUNCTION hooklane.publish(
        tenant text,
        type text,
        data json,
        labels json DEFAULT NULL,
        idempotency_key text DEFAULT NULL,
        deliver_at timestamptz DEFAULT NULL,
        occurred_at timestamptz DEFAULT NULL
      ) RETURNS bigint LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
      DECLARE
        control CONSTANT text := E'[\\u0001-\\u001f\\u007f-\\u009f]';
        iso CONSTANT text := 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"';
        writable CONSTANT tstzrange := '[0001-01-01Z,10000-01-01Z)';
        fault text;
        outbox_id bigint;
      BEGIN
        fault := CASE
          WHEN coalesce(type, '') = '' OR length(type) > 255 THEN 'type must be 1 to 255 characters'
          WHEN starts_with(type, 'hooklane.')
            THEN 'type must not start with "hooklane.", which is kept for Hooklane''s own events'
          WHEN type ~ control OR type ~ '[*,]|^ | $'
            THEN 'type must not contain a control character, "*" or a comma, nor start or end with a space'
          WHEN data IS NULL THEN 'data is required. It may be any JSON value, such as {}'
          WHEN octet_length(data::text) > 4 * 1024 * 1024
            THEN 'data is over the limit of 4 MiB for one event. Send a link to large content instead'
          WHEN idempotency_key = '' OR length(idempotency_key) > 255 OR idempotency_key ~ control
            THEN 'idempotency_key must be 1 to 255 characters, with no control character'
          WHEN NOT (writable @> deliver_at AND writable @> occurred_at)
            THEN 'deliver_at and occurred_at must be in the years 1 to 9999'
          WHEN json_typeof(labels) <> 'object' THEN 'labels must be an object of strings, such as {"region": "eu"}'
          ELSE (
            SELECT CASE
              WHEN count(*) > 32 THEN 'labels must have at most 32 labels'
              WHEN count(*) > count(DISTINCT key) THEN 'labels must not repeat a name'
              WHEN bool_or(json_typeof(value) <> 'string') THEN 'labels must have strings as values'
              WHEN bool_or(key = '' OR length(key) > 255 OR length(value #>> '{}') > 255 OR key || (value #>> '{}') ~ control)
                THEN 'labels must have names of 1 to 255 characters and values of at most 255, with no control character'
            END FROM json_each(labels)
          )
        END;
        IF fault IS NOT NULL THEN
          RAISE invalid_parameter_value USING MESSAGE = format('hooklane.publish: %s.', fault);
        END IF;
        IF NOT EXISTS (SELECT FROM hooklane.tenants WHERE id = tenant COLLATE "C" AND deleted_at IS NULL) THEN
          RAISE foreign_key_violation
            USING MESSAGE = format('hooklane.publish: There is no tenant %s. Create it first.', quote_nullable(tenant));
        END IF;

        -- Joined as text: jsonb would reorder keys and respell numbers. A part that is NULL is left out.
        INSERT INTO hooklane.outbox (operational, tenant_id, event) VALUES (false, tenant, concat(
          '{"type":' || to_json(type)::text,
          ',"labels":' || labels::text,
          ',"idempotencyKey":' || to_json(idempotency_key)::text,
          ',"deliverAt":' || to_json(to_char(deliver_at AT TIME ZONE 'UTC', iso))::text,
          ',"timestamp":' || to_json(to_char(occurred_at AT TIME ZONE 'UTC', iso))::text,
          ',"data":' || data::text,
          '}'
        )) RETURNING id INTO outbox_id;
        RETURN outbox_id;
      END $$;
      REVOKE ALL ON FUNCTION ${SIGNATURE} FROM PUBLIC;
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`DROP FUNCTION ${SIGNATURE}`);
  }
}
