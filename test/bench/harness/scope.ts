type Undo = () => unknown;

const complain = (error: unknown) => console.error(`Could not clean up: ${String(error)}`);

/** Remembers how to undo what was started, and undoes it in reverse order, once, however the work ends. */
export class Scope {
  private readonly undos: Undo[] = [];
  private closing: Promise<void> | undefined;

  /** Work that was interrupted may still start something. That is undone at once, and the work is ended. */
  defer(undo: Undo) {
    if (this.closing) {
      Promise.resolve(undo()).catch(complain);
      throw new Error('The benchmark is stopping.');
    }
    this.undos.push(undo);
  }

  /** Runs `work` in a scope of its own, which closes when the work ends or when this one closes. */
  async within<Result>(work: (scope: Scope) => Promise<Result>) {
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
        complain(error);
      }
    }
  }
}
