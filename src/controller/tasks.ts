import type { Clock } from '../targets/target.js';

interface Turn {
  end(): void;
  fail(error: unknown): void;
}

/**
 * Runs the controller's tasks one at a time. A task has the turn, and virtual time stands still, until it ends or
 * calls `wait`.
 */
export class TaskRunner {
  private turn: Turn | undefined;
  private lastTurn: Promise<void> = Promise.resolve();
  private stopped = false;

  constructor(private readonly clock: Clock) {}

  after(delayNs: number, task: () => Promise<void>): void {
    this.takeTurnIn(delayNs, () => {
      task().then(
        () => this.turn?.end(),
        (error) => this.turn?.fail(error),
      );
    });
  }

  wait(durationNs: number): Promise<void> {
    return new Promise((resume) => {
      this.takeTurnIn(durationNs, resume);
      this.turn?.end();
    });
  }

  /** Nothing more begins or resumes. Resolves when the task that has the turn gives it up. */
  stop(): Promise<void> {
    this.stopped = true;
    return this.lastTurn;
  }

  private takeTurnIn(delayNs: number, begin: () => void): void {
    this.clock.at(this.clock.now() + delayNs, () => {
      const turn = this.lastTurn.then(() => this.takeTurn(begin));
      // The clock hears of a failure; the next turn need not.
      this.lastTurn = turn.catch(() => undefined);
      return turn;
    });
  }

  private takeTurn(begin: () => void): Promise<void> {
    if (this.stopped) return Promise.resolve();
    return new Promise((end, fail) => {
      this.turn = { end, fail };
      begin();
    });
  }
}
