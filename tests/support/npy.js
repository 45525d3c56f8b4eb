/** The bytes of an .npy file of f64, with `valueAt` of each index, of which the last is fastest. */
export function npy(shape, valueAt) {
  const values = Float64Array.from({ length: shape.reduce((a, b) => a * b, 1) }, (_, at) =>
    valueAt(
      ...shape.map(
        (count, i) => Math.floor(at / shape.slice(i + 1).reduce((a, b) => a * b, 1)) % count,
      ),
    ),
  );
  const header = `{'descr': '<f8', 'fortran_order': False, 'shape': (${shape.join()},), }`;
  const head = Buffer.from(`\x93NUMPY\x01\x00v\x00${header.padEnd(117)}\n`, "latin1");
  return Buffer.concat([head, new Uint8Array(values.buffer)]);
}
