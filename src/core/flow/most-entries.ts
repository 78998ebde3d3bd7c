/** Options for an `LRUCache` that grows as it fills. Given its own `max`, one takes all of its memory at the start. */
export const mostEntries = (count: number): { maxSize: number; sizeCalculation: () => number } => ({
  maxSize: count,
  sizeCalculation: () => 1,
});
