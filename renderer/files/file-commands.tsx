export function FileCommands() {
  return null;
}
