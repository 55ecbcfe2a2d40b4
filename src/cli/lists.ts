// Flags that take several values, separated by commas or given more than once.
import { InvalidArgumentError } from 'commander';
import { didYouMean } from '../common/errors.js';

/** A parser for such a flag. */
export function listOf<Value>(parse: (text: string) => Value): (text: string, earlier?: readonly Value[]) => Value[] {
  return (text, earlier = []) => [...new Set([...earlier, ...text.split(',').map((part) => parse(part.trim()))])];
}

/** A parser for one value. It takes the plural too, as in `--fail nodes`. */
export function oneOf<Choice extends string>(choices: readonly Choice[]): (text: string) => Choice {
  return (text) => {
    const choice = choices.find((known) => known === text || `${known}s` === text);
    if (choice) return choice;
    throw new InvalidArgumentError(`Choose from ${choices.join(', ')}.${didYouMean(text, choices)}`);
  };
}
