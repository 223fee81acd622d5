import { signal } from "@preact/signals";

export interface Question {
  title: string;
  text: string;
  choices: string[];
  answer: (choice: string | undefined) => void;
}

export const question = signal<Question | undefined>(undefined);

/** Asks in a dialog. Gives the choice, or nothing if the user cancels. */
export function ask<Choice extends string>(
  title: string,
  text: string,
  choices: Choice[],
): Promise<Choice | undefined> {
  question.peek()?.answer(undefined);
  return new Promise((resolve) => {
    const asked: Question = {
      title,
      text,
      choices,
      answer(choice) {
        if (question.peek() === asked) question.value = undefined;
        resolve(choice as Choice | undefined);
      },
    };
    question.value = asked;
  });
}
