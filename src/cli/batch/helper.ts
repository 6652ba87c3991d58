import type { MessagePort } from 'node:worker_threads';
import type { Pieces, Recipe } from '../../analysis/pieces.js';
import { remakePieces } from '../../analysis/remake-pieces.js';
import { attempt, isRheoError, type RheoError } from '../../base/errors.js';

/** A worker thread's part in the pieces of one input. `team.ts` is the main thread's. */

/** Memory that all threads see. Each takes the next free piece when it is ready, so that none idles beside a slow one. */
export interface Board {
  /** 1 for each piece that a thread has taken. */
  taken: Uint8Array;
  /** The number of answers sent, by which the main thread is woken. */
  answers: Int32Array;
}

export interface Invitation {
  recipe: Recipe;
  board: Board;
  /** For the answers. The main thread reads it without a turn of its event loop. */
  port: MessagePort;
}

/** With neither a value nor an error, it hands the piece back. */
export interface Answer {
  piece: number;
  packed?: unknown;
  error?: Pick<RheoError, 'code' | 'message'>;
}

/** Whether the piece was still free. */
export const takePiece = ({ taken }: Board, piece: number): boolean => Atomics.exchange(taken, piece, 1) === 0;

function answerOf(pieces: Pieces<unknown>, piece: number): Answer {
  const value = attempt(() => pieces.run(piece));
  if (isRheoError(value)) return { piece, error: { code: value.code, message: value.message } };
  return { piece, packed: pieces.pack ? pieces.pack(value) : value };
}

/** Helpers work from the end, where the slowest models stand, so that no thread is left with a long piece at last. */
export function help({ recipe, board, port }: Invitation): void {
  if (!board.taken.includes(0)) return;
  const pieces = remakePieces(recipe);
  for (let piece = pieces.count - 1; piece >= 0; piece--) {
    if (!takePiece(board, piece)) continue;
    try {
      port.postMessage(answerOf(pieces, piece));
    } catch {
      // The main thread meets the same fault, and reports it as it would without helpers.
      port.postMessage({ piece });
    }
    Atomics.add(board.answers, 0, 1);
    Atomics.notify(board.answers, 0);
  }
}
