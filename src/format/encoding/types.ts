/** Both directions give `undefined` for input that they cannot convert. */
export interface Encoding {
  decode(data: Uint8Array): string | undefined;
  encode(text: string): Uint8Array | undefined;
  /** What is wrong with the byte order mark of `data`, and the name that would suit it. */
  checkMark?(data: Uint8Array): { problem: "required" | "prohibited"; instead: string } | undefined;
  /** Whether several byte sequences may stand for one character. */
  mayBeAmbiguous?: boolean;
}
