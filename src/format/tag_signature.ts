const SIGNATURE = /^-----BEGIN (PGP SIGNATURE|PGP MESSAGE|SSH SIGNATURE|SIGNED MESSAGE)-----/m;

/** A tag's signature is the end of its message, from the first line of armour on. */
export function withoutSignature(message: string): string {
  return message.split(SIGNATURE, 1)[0];
}
