/**
 * Lets messages overtake background work. The protocol library takes several turns of the event loop to deliver a
 * message or to send one, and a slice of background work on each of those turns would be most of a keystroke's wait.
 */
import { setImmediate as nextTurn } from "node:timers/promises";

/** Enough to read, decode and dispatch a message; an idle turn takes microseconds. */
const TURNS_PER_MESSAGE = 4;

export class RightOfWay {
  private messages = 0;
  private waitedFor = 0;

  /** A message has started on its way, in or out. */
  claim(): void {
    this.messages++;
  }

  /** Resolves on the next turn, or later if messages are on their way. */
  async giveWay(): Promise<void> {
    await nextTurn();
    while (this.waitedFor !== this.messages) {
      const { messages } = this;
      for (let turn = 0; turn < TURNS_PER_MESSAGE; turn++) await nextTurn();
      this.waitedFor = messages;
    }
  }
}
