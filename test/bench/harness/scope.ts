type Undo = () => unknown;

/** Remembers how to undo what was started, and undoes it in reverse order, once, however the work ends. */
export class Scope {
  private readonly undos: Undo[] = [];
  private closing: Promise<void> | undefined;

  defer(undo: Undo) {
    this.undos.push(undo);
  }

  /** Runs `work` in a scope of its own, which closes when the work ends or when this one closes. */
  async within<Result>(work: (scope: Scope) => Promise<Result>) {
    if (this.closing) throw new Error('The benchmark is stopping.');
    const inner = new Scope();
    this.defer(() => inner.close());
    return work(inner).finally(() => inner.close());
  }

  close() {
    return (this.closing ??= this.undoAll());
  }

  private async undoAll() {
    for (let undo; (undo = this.undos.pop());) {
      try {
        await undo();
      } catch (error) {
        console.error(`Could not clean up: ${String(error)}`);
      }
    }
  }
}
