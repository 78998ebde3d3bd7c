// SQL for what is left of an attempt once all that may echo an event's data is gone. The columns are cut as text, because
// PostgreSQL's JSON functions refuse an escaped NUL. Inside a JSON string a quote is escaped, so no value can match these.

/** The method, the URL and the size. A format's headers can hold data too. */
export const ERASED_REQUEST = String.raw`
  substring(request FROM '^\{"method":"\w+","url":"(?:[^"\\]|\\.)*"') || ',"headers":{},"bytes":'
    || substring(request FROM '\},"bytes":(\d+),"body":') || ',"body":null,"truncated":false,"erased":true}'`;

export const ERASED_RESPONSE = `
  CASE WHEN response <> 'null' THEN '{"headers":{},"body":"","encoding":"utf8","truncated":false,"erased":true}' END`;

/** Every other error is in Hooklane's own words. */
export const ERASED_ERROR = `
  CASE WHEN starts_with(error, '{"code":"transform_failed"')
       THEN '{"code":"transform_failed","message":"The transform failed. Its error has been erased."}' ELSE error END`;
