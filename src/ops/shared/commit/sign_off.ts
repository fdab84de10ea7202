import { addTrailer, type TrailerPosition } from "../../../format/object/trailers.ts";
import type { Settings } from "../../../store/config/config.ts";
import { trailerSyntax } from "../../../store/config/trailers.ts";
import { resolveIdentity } from "../../../store/identity.ts";
import { commentCharFor } from "./edit_message.ts";

export function signOff(
  settings: Settings,
  message: string,
  position: TrailerPosition = "beforeComments",
): string {
  const { name, email } = resolveIdentity(settings, "committer");
  const trailer = `Signed-off-by: ${name} <${email}>`;
  return addTrailer(
    message,
    trailer,
    position,
    trailerSyntax(settings.config),
    commentCharFor(settings, message),
  );
}
