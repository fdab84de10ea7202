import type { GitsnapError } from "../../base/error.ts";
import type { Repository } from "../repository.ts";

export function isPackedRefsLocked({ refs }: Repository, error: GitsnapError): boolean {
  return refs.backend.isStorageLocked(error);
}
