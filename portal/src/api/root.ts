// This code runs from <root>/assets/, and a proxy may have put the root below a path.
const here = import.meta.url;

/** Where the server is, with no closing slash. */
export const ROOT_URL = here.slice(0, here.lastIndexOf('/assets/'));
