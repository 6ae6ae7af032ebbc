// build.js supplies these two modules. With them inside the scripts, the package needs no bundler's help to find
// its files, and works from another origin or from a file.
declare module 'generated:wasm' {
  /** dynmesh.wasm, gzipped, in Base64. */
  const text: string;
  export default text;
}

declare module 'generated:worker' {
  /** The source of worker.js. */
  const text: string;
  export default text;
}
