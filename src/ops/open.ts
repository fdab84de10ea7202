import { Repository } from "../store/repository.ts";
import { Context, type ContextOptions } from "../system/context.ts";

/** Opens the repository that `directory` is in, looking upwards as git does. */
export function open(directory: string, options: Omit<ContextOptions, "cwd"> = {}): Repository {
  return openIn(new Context({ ...options, cwd: directory }));
}

export function openIn(context: Context): Repository {
  return Repository.discover(context);
}
