export function StartScreen() {
  return <h1>Ogive</h1>;
}
