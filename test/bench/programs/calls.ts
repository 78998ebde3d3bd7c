/** Lets the harness call these functions, tells it `greeting`, and ends this process when the harness is gone. */
export function answerCalls(greeting: object, functions: Record<string, (argument: any) => unknown> = {}) {
  process.on('disconnect', () => process.exit());
  process.on('message', ({ id, name, argument }: any) => {
    Promise.resolve(argument)
      .then(functions[name])
      .then(
        (result) => process.send!({ id, result }),
        (error: unknown) => process.send!({ id, error: String(error) }),
      );
  });
  process.send!({ id: 0, result: greeting });
}
