export type * from '../../../sdk/src/api.generated.js';
export { RawJson } from '../../../sdk/src/raw-json.js';
