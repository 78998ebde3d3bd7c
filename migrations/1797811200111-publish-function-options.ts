import type { MigrationInterface, QueryRunner } from 'typeorm';
import { PublishFunction1797811200020 } from './1797811200020-publish-function.js';

// A second function of the same name would make calls, and `GRANT … ON FUNCTION hooklane.publish`, ambiguous. So the old
// one goes, unless a view or a function of the application's is bound to it.
const SET_ASIDE = 'ALTER FUNCTION hooklane.publish RENAME TO publish_before';
const TAKE_OVER_GRANTS = `
  DO $$
  DECLARE
    statement text;
  BEGIN
    FOR statement IN
      SELECT format(CASE proname WHEN 'publish' THEN 'REVOKE ALL ON FUNCTION hooklane.publish FROM %s'
                                 ELSE 'GRANT EXECUTE ON FUNCTION hooklane.publish TO %s %s' END,
                    CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END,
                    CASE WHEN is_grantable THEN 'WITH GRANT OPTION' END)
      FROM pg_proc, aclexplode(coalesce(proacl, acldefault('f', proowner)))
      WHERE pronamespace = 'hooklane'::regnamespace AND proname IN ('publish', 'publish_before')
        AND (proname = 'publish_before' OR grantee <> proowner)
      ORDER BY proname
    LOOP
      EXECUTE statement;
    END LOOP;
    BEGIN
      DROP FUNCTION hooklane.publish_before;
    EXCEPTION WHEN dependent_objects_still_exist THEN NULL;
    END;
  END $$`;

/**
 * Gives `hooklane.publish` further arguments, after those that it had. It still inserts one row and locks nothing: a
 * missing tenant is created by the worker that accepts the row, so transactions that name the same one never meet.
 */
export class PublishFunctionOptions1797811200111 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(SET_ASIDE);
    await runner.query(String.raw`
      CREATE FUNCTION hooklane.publish(
        tenant text,
        type text,
        data json DEFAULT NULL,
        labels json DEFAULT NULL,
        idempotency_key text DEFAULT NULL,
        deliver_at timestamptz DEFAULT NULL,
        occurred_at timestamptz DEFAULT NULL,
        create_tenant boolean DEFAULT false,
        external_id text DEFAULT NULL,
        raw_text text DEFAULT NULL,
        raw_content_type text DEFAULT NULL,
        erase_after text DEFAULT NULL,
        subscription_id text DEFAULT NULL
      ) RETURNS bigint LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
      DECLARE
        control CONSTANT text := E'[\\u0001-\\u001f\\u007f-\\u009f]';
        iso CONSTANT text := 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"';
        writable CONSTANT tstzrange := '[0001-01-01Z,10000-01-01Z)';
        raw_json CONSTANT text := to_json(raw_text)::text;
        fault text;
        found_id text;
        erase_at timestamptz;
        outbox_id bigint;
      BEGIN
        fault := CASE
          WHEN coalesce(type, '') = '' OR length(type) > 256 THEN 'type must be 1 to 256 characters'
          WHEN starts_with(type, 'hooklane.')
            THEN 'type must not start with "hooklane.", which is kept for Hooklane''s own events'
          WHEN type ~ control OR type ~ '[*,]|^ | $'
            THEN 'type must not contain a control character, "*" or a comma, nor start or end with a space'
          WHEN data IS NULL AND raw_text IS NULL THEN 'data is required. It may be any JSON value, such as {}'
          WHEN data IS NOT NULL AND raw_text IS NOT NULL THEN 'raw_text takes the place of data. Give only one of them'
          WHEN octet_length(coalesce(data::text, raw_json)) > 4 * 1024 * 1024
            THEN 'data is over the limit of 4 MiB for one event. Send a link to large content instead'
          WHEN idempotency_key = '' OR length(idempotency_key) > 255 OR idempotency_key ~ control
            THEN 'idempotency_key must be 1 to 255 characters, with no control character'
          WHEN NOT (writable @> deliver_at AND writable @> occurred_at)
            THEN 'deliver_at and occurred_at must be in the years 1 to 9999'
          WHEN external_id = '' OR length(external_id) > 256 OR external_id ~ control
            OR external_id ~ '^evt_[0-9a-hjkmnp-tv-z]{26}$'
            THEN 'external_id must be 1 to 256 characters, with no control character, and not have the form of an event''s own id'
          WHEN raw_content_type IS NOT NULL AND raw_text IS NULL THEN 'raw_content_type needs raw_text'
          WHEN length(raw_content_type) > 255
            OR raw_content_type COLLATE "C" !~ '^[\w!#$&^.+-]+/[\w!#$&^.+-]+( *;[ -~]*[!-~])?$'
            THEN 'raw_content_type must be a media type in printable ASCII, such as "text/csv; charset=utf-8"'
          WHEN erase_after !~ '^\d{1,9}(\.\d{1,9})? ?(ms|s|m|h|d)$|^\d{4}-\d\d-\d\d[T ][\d:.]+(Z|[+-][\d:]+)$'
            THEN 'erase_after must be a duration such as "7d", or a time such as "2030-01-31T09:00:00Z"'
          WHEN json_typeof(labels) <> 'object' THEN 'labels must be an object of strings, such as {"region": "eu"}'
          ELSE (
            SELECT CASE
              WHEN count(*) > 32 THEN 'labels must have at most 32 labels'
              WHEN count(*) > count(DISTINCT key) THEN 'labels must not repeat a name'
              WHEN sum(CASE json_typeof(value) WHEN 'array' THEN json_array_length(value) END) > 64
                THEN 'labels must have at most 64 values in all their lists'
              WHEN bool_or(bad_kind) THEN 'labels must have strings, whole numbers or booleans as values, or lists of them'
              WHEN bool_or(key = '' OR length(key) > 255 OR key ~ control OR bad_text)
                THEN 'labels must have names of 1 to 255 characters and strings of at most 255, with no control character'
            END FROM json_each(labels), LATERAL (
              SELECT bool_or(length(item #>> '{}') > 255 OR item #>> '{}' ~ control) AS bad_text,
                     bool_or(item::text !~ '^"|^(-?\d+|true|false)$') AS bad_kind
              FROM json_array_elements(CASE json_typeof(value) WHEN 'array' THEN value ELSE json_build_array(value) END) AS list(item)
            ) AS checked
          )
        END;
        IF fault IS NULL THEN
          found_id := hooklane.tenant_id(tenant);
          IF found_id IS NULL AND create_tenant IS NOT TRUE THEN
            RAISE foreign_key_violation USING MESSAGE = format(
              'hooklane.publish: There is no tenant %s. Create it first, or pass create_tenant => true.', quote_nullable(tenant));
          END IF;
          IF found_id IS NULL AND (coalesce(tenant, '') IN ('', '.', '..') OR length(tenant) > 255 OR tenant ~ control OR tenant ~ '^ | $') THEN
            fault := 'tenant must be 1 to 255 characters, with no control character and no space at either end, and not "." or ".."';
          END IF;
        END IF;
        IF fault IS NOT NULL THEN
          RAISE invalid_parameter_value USING MESSAGE = format('hooklane.publish: %s.', fault);
        END IF;
        IF erase_after ~ '[smhd]$' THEN
          erase_at := hooklane.now() + erase_after::interval;
        ELSIF erase_after IS NOT NULL THEN
          erase_at := erase_after::timestamptz;
          erase_after := to_char(erase_at AT TIME ZONE 'UTC', iso);
        END IF;

        -- Joined as text: jsonb would reorder keys and respell numbers. A part that is NULL is left out.
        INSERT INTO hooklane.outbox (operational, tenant_id, create_tenant, erase_after, event)
        VALUES (false, coalesce(found_id, tenant), nullif(create_tenant, false), erase_at, concat(
          '{"type":' || to_json(type)::text,
          ',"idempotencyKey":' || to_json(idempotency_key)::text,
          ',"externalId":' || to_json(external_id)::text,
          ',"labels":' || labels::text,
          ',"deliverAt":' || to_json(to_char(deliver_at AT TIME ZONE 'UTC', iso))::text,
          ',"timestamp":' || to_json(to_char(occurred_at AT TIME ZONE 'UTC', iso))::text,
          ',"eraseAfter":' || to_json(erase_after)::text,
          ',"subscriptionId":' || to_json(subscription_id)::text,
          ',"data":' || data::text,
          ',"raw":{"text":' || raw_json || concat(',"contentType":' || to_json(raw_content_type)::text, '}'),
          '}'
        )) RETURNING id INTO outbox_id;
        RETURN outbox_id;
      END $$
    `);
    await runner.query(TAKE_OVER_GRANTS);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`DROP FUNCTION IF EXISTS hooklane.publish_before; ${SET_ASIDE}`);
    await new PublishFunction1797811200020().up(runner);
    await runner.query(TAKE_OVER_GRANTS);
  }
}
