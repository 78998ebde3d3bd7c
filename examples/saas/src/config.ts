import { z } from 'zod';

export const config = z
  .object({
    /** Where browsers reach this application, such as https://app.example.com. */
    APP_URL: z.url().transform((url) => new URL(url).origin),
    PORT: z.coerce.number().int().default(3000),
    /** Hooklane uses the same database, which is what lets an event be published in a transaction of ours. */
    DATABASE_URL: z.string(),
    HOOKLANE_URL: z.url(),
    /** A key with the role `app`. The web tier never holds the admin key. */
    HOOKLANE_APP_KEY: z.string(),
    /** Short, because a link outlives a sign-out. The page renews it. */
    PORTAL_LINK_LIFETIME: z.string().default('10m'),
  })
  .parse(process.env);
