/** For a preference. Storage may be blocked, and then the choice lasts only as long as the page. */
export function withStorage<T>(use: (storage: Storage) => T): T | null {
  try {
    return use(localStorage);
  } catch {
    return null;
  }
}
