/** Runs `limit` actions at a time. After a failure none is started, and the running ones finish. */
export async function forEachConcurrently<T>(
  items: readonly T[],
  limit: number,
  action: (item: T) => Promise<void>,
): Promise<void> {
  const errors: unknown[] = [];
  let next = 0;
  await Promise.all(
    items.slice(0, limit).map(async () => {
      while (next < items.length && errors.length === 0) {
        await action(items[next++]).catch((error) => errors.push(error));
      }
    }),
  );
  if (errors.length > 0) throw errors[0];
}
