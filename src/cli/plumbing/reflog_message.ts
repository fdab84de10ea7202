import { GitsnapError } from "../../base/error.ts";

export const REFLOG_MESSAGE_FLAG = { value: "reason", help: "The message for the reflog" } as const;

export function reflogMessageOf({ m }: { m?: string }): string | undefined {
  if (m !== "") return m;
  throw new GitsnapError("invalid_argument", "the message for the reflog is empty", {
    hint: "Give -m some text, or leave it out.",
  });
}
