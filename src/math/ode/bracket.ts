/** A `guess` if it lies between the ends. If not, their middle, or a long stride towards an end that is still open. */
export function withinBracket(guess: number, low: number, high: number): number {
  if (guess > low && guess < high) return guess;
  if (high === Infinity) return low + 1 + Math.abs(low) / 2;
  return low === -Infinity ? high - 1 - Math.abs(high) / 2 : (low + high) / 2;
}
