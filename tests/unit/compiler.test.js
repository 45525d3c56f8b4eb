// The compiler from WGSL to WebAssembly, on programs whose results are known.
import { expect, test } from "vitest";
import { compileWork } from "../../src/backends/wasm/compiler/compile.ts";

const [SCRATCH, INPUT, OUTPUT, TALLY] = [1, 2, 3, 4].map((k) => 8192 * k);
const BUFFERS = `
  @group(0) @binding(1) var<storage, read> input: array<f32>;
  @group(0) @binding(2) var<storage, read_write> output: array<f32>;
  @group(0) @binding(3) var<storage, read_write> tally: array<atomic<u32>, 2>;`;

/** The function f of each input, and the tally after that. */
function run(source, inputs) {
  const code = `${BUFFERS} ${source} fn work(item: u32) { output[item] = f(input[item]); }`;
  const { module } = compileWork(code, ["input", "output", "tally"]);
  const memory = new WebAssembly.Memory({ initial: 1, maximum: 65536, shared: true });
  const at = (address, length) => new Float64Array(memory.buffer, address, length);
  at(INPUT, inputs.length).set(inputs);
  const { exports } = new WebAssembly.Instance(module, { host: { memory, sin: Math.sin } });
  exports.run(0, inputs.length, SCRATCH, INPUT, OUTPUT, TALLY);
  expect(at(OUTPUT, inputs.length + 1).at(-1)).toBe(0);
  return { values: [...at(OUTPUT, inputs.length)], tally: [...at(TALLY, 2)] };
}

test("lanes that leave a loop at different times keep their own counts", () => {
  const collatz = `fn f(x: f32) -> f32 {
    var steps = 0u;
    for (var n = u32(x); n != 1u; steps++) {
      if (n % 2u == 0u) { n /= 2u; } else { n = 3u * n + 1u; }
    }
    return f32(steps);
  }`;
  // Sequence A006577 of the OEIS.
  expect(run(collatz, [1, 27, 6, 7, 9]).values).toEqual([0, 111, 8, 16, 19]);
});

test("an integer that starts alike in both lanes may come to differ, in loops within loops", () => {
  const divisors = `fn f(x: f32) -> f32 {
    var count = 0u;
    for (var a = 1u; a < 13u; a++) {
      var b = 0.0;
      loop {
        b += 1.0;
        count += u32(f32(a) * b == x);
        continuing { break if b >= x; }
      }
    }
    return f32(count);
  }`;
  expect(run(divisors, [12, 1, 7, 9, 10]).values).toEqual([6, 1, 2, 3, 4]);
});

test("lanes return at different times, and a branch has effects only where it is taken", () => {
  const source = `
    fn counted() -> bool { atomicAdd(&tally[1], 1u); return true; }
    fn f(x: f32) -> f32 {
      atomicAdd(&tally[0], 1u);
      if (x < 0.0) { return -1.0; }
      if (x > 2.0 && counted()) { return fnSin(x); }
      return 0.1;
    }`;
  expect(run(source, [-3, 3, 1, -1, 4])).toEqual({
    values: [-1, Math.sin(3), 0.1, -1, Math.sin(4)],
    tally: [5, 2],
  });
});

test("each lane has its own private memory, and its own index into any array", () => {
  const source = `
    const PRIMES = array(2.0, 3.0, 5.0, 7.0);
    var<private> powers: array<f32, 4>;
    var<private> sum: f32;
    fn f(x: f32) -> f32 {
      let k = u32(x);
      for (var i = 0u; i < 4u; i++) { powers[i] = x * f32(i); }
      if (k > 1u) { powers[1] = -1.0; powers[k] += 100.0; }
      var local = vec4f(1000.0);
      local[k] = 0.0;
      sum += powers[1] + powers[k] + PRIMES[k] + local[3];
      return sum;
    }`;
  expect(run(source, [0, 3, 2, 1, 1]).values).toEqual([1002, 115, 1108, 1005, 1005]);
});

test.each([
  ["f32(x < 2.0 * x + 3.0)", 1],
  ["f32(x > 3.0 * x - 2.0 * x + 1.0 || x * x == 4.0)", 1],
  ["x - 1.0 - 1.0 / x / 4.0", 0.875],
  ["f32(7u / u32(x) + (1u << u32(x)))", 7],
  ["(mat2x2f(1.0, 2.0, 3.0, 4.0) * vec2f(x, 1.0)).y", 8],
  ["(vec2f(x, 1.0) * mat2x2f(1.0, 2.0, 3.0, 4.0)).y", 10],
  ["cross(vec3f(x, 0, 0), vec3f(0, 3, 0)).zyx[0]", 6],
  ["x + 1e-15 - x", 2 + 1e-15 - 2],
])("at x = 2, %s is %d", (text, value) =>
  expect(run(`fn f(x: f32) -> f32 { return ${text}; }`, [2]).values).toEqual([value]),
);

test.each([
  ["return smoothstep(0.0, 1.0, x);", "the function smoothstep"],
  ["var y = x; while (y > 0.0) { y -= 1.0; } return y;", 'the statement "while"'],
  ["for (var i = 0u; i < u32(x); i++) { return x; } return 0.0;", "a return from a loop"],
  ["var y: i32; return x;", "the type i32"],
  ["return x % 2.0;", "the operator % on a float"],
  ["return missing;", "the name missing"],
])("%s is refused by name", (body, name) =>
  expect(() => run(`fn f(x: f32) -> f32 { ${body} }`, [1])).toThrow(
    new RegExp(`does not know ${name}.*, in f\\.$`),
  ),
);
