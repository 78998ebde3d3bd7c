import { useLocation, useParams } from 'wouter';
import { navigate, usePathname, useSearch } from 'wouter/use-browser-location';

/** The router half-decodes a path, which would confuse a tenant named `a%2Fb` with `a/b`. This undoes that. */
export function useEncodedLocation(): [string, typeof navigate] {
  return [usePathname().replaceAll('%', '%25'), navigate];
}

/** Changes when the reader goes to another page. An endpoint's tabs are one page, and keep their place. */
export const useView = (): string => useLocation()[0].replace(/(\/endpoints\/[^/]+)\/(?!edit$).*/, '$1');

export const useParameter = (name: string): string => decodeURIComponent(useParams()[name] ?? '');

export const useTenant = (): string => useParameter('tenant');

interface Address {
  get: (name: string) => string;
  /** Several values, trimmed, by name. */
  pick: <Name extends string>(...names: Name[]) => Record<Name, string>;
  /** This page's URL with some parameters changed. An empty value removes one. */
  with: (changes: Record<string, string>) => string;
  set: (changes: Record<string, string>) => void;
}

/** Filters and open panels live in the query string, so that every view can be linked to. */
export function useQueryState(): Address {
  const [path, go] = useLocation();
  const search = useSearch();
  const changed = (changes: Record<string, string>): string => {
    const entries = Object.entries({ ...Object.fromEntries(new URLSearchParams(search)), ...changes });
    const query = new URLSearchParams(entries.filter(([, value]) => value !== '')).toString();
    return query === '' ? path : `${path}?${query}`;
  };
  const get = (name: string): string => new URLSearchParams(search).get(name) ?? '';
  return {
    get,
    pick: <Name extends string>(...names: Name[]) =>
      Object.fromEntries(names.map((name) => [name, get(name).trim()])) as Record<Name, string>,
    with: changed,
    set: (changes) => go(changed(changes), { replace: true }),
  };
}
