export interface Log {
  info(message: string): void;
  error(message: string): void;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function logFailure(log: Log, doing: string, error: unknown): void {
  log.error(`${doing} failed: ${(error instanceof Error && error.stack) || String(error)}`);
}

/** Runs one piece of work whose failure must not stop the server, and gives undefined if it fails. */
export function attempt<Result>(log: Log, doing: string, work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    logFailure(log, doing, error);
    return undefined;
  }
}
