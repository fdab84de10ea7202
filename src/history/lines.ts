/** Whether git takes the content for binary: it has a NUL near its start. */
export function looksBinary(data: Uint8Array): boolean {
  return data.subarray(0, 8000).includes(0);
}
