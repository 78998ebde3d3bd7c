import { z } from 'zod';
import { textSchema } from '../../core/json/text.js';

/** What somebody typed or pasted into a search box. It is long enough for a URL. */
export const searchTextSchema = z.string().trim().pipe(textSchema(2048).min(1));
