// The bundler loads these files as text.
declare module "*.wgsl" {
  const text: string;
  export default text;
}
declare module "*.toml" {
  const text: string;
  export default text;
}
declare module "*.css";

declare module "wgsl-preprocessor/wgsl-preprocessor.js" {
  export function wgsl(strings: readonly string[], ...values: unknown[]): string;
}
