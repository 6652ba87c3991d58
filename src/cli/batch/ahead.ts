/** Does the work now, and keeps its value or its error for whoever asks. */
export function ahead<T>(work: () => T): () => T {
  try {
    const value = work();
    return () => value;
  } catch (error) {
    return () => {
      throw error;
    };
  }
}
