/** The call or the input is wrong, so trying again cannot help. The command exits with 2. */
export class InputError extends Error {
  override readonly name = "InputError";
  /** What is wrong, as a sentence. */
  readonly problem: string;
  /** What to do about it, as a sentence. */
  readonly remedy: string;

  constructor(problem: string, remedy: string) {
    super(`${problem}${problem.endsWith("\n") ? "" : " "}${remedy}`);
    this.problem = problem;
    this.remedy = remedy;
  }
}

/** A fault that may pass, such as throttling or a broken connection. The workflow's retries match on this name. */
export class TransientError extends Error {
  override readonly name = "TransientError";
}

/** An error as JSON, to cross from a thread or a function to whoever reports it. */
export interface ErrorRecord {
  name: string;
  cause: string;
  remedy?: string;
  /** The system's code, such as ENOSPC. */
  code?: string;
  stack?: string;
}

export function toRecord(error: unknown): ErrorRecord {
  if (error instanceof InputError) return { name: error.name, cause: error.problem, remedy: error.remedy };
  if (!(error instanceof Error)) return { name: "Error", cause: String(error) };
  return { name: error.name, cause: error.message, code: errorCode(error), stack: error.stack };
}

export function fromRecord({ name, cause, remedy, code, stack }: ErrorRecord): Error {
  if (name === "InputError") return new InputError(cause, remedy ?? "");
  return Object.assign(new Error(cause), { name, code }, stack && { stack });
}

export function errorCode(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | undefined)?.code;
  return typeof code === "string" ? code : undefined;
}

/** The result for the first choice that is not refused as wrong input, and why the first of all was, if it was. */
export async function firstAccepted<Choice, T>(
  choices: readonly Choice[],
  attempt: (choice: Choice) => Promise<T>,
): Promise<{ value: T; refusal?: InputError }> {
  let refusal: InputError | undefined;
  for (const choice of choices) {
    try {
      return { value: await attempt(choice), refusal };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      refusal ??= error;
    }
  }
  throw refusal;
}
