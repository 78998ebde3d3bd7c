/** The name to use in any text that a customer may read. */
export const useProductName = (): string => 'Hooklane';
