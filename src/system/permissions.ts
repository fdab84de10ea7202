/** Whether Deno allows this without asking, for work that can do without it or can say what it lacks. */
export function isGranted(permission: Deno.PermissionDescriptor): boolean {
  return Deno.permissions.querySync(permission).state === "granted";
}
