/** An `Answer` that keeps each request waiting until the test gives it a status. */
export function heldAnswers() {
  const waiting: ((status: number) => void)[] = [];
  return {
    waiting,
    answer: () => new Promise<number>((resolve) => waiting.push(resolve)),
    /** Answers all that wait. */
    release(status: number) {
      for (const resolve of waiting.splice(0)) resolve(status);
    },
  };
}
