import { shaderSource } from "../../src/backends/kernels/source/shader-source.ts";

/** Runs WGSL that sets `u` or `each` from the nodes `a` and `b`. `each` comes back in the pressure slots. */
export async function runOnNodes(chrome, problem, body, as, bs = as, rewrite = (code) => code) {
  const kernel = `
    fn given(at: u32) -> Node { return unpack(input[at], input[at + 1], input[at + 2], input[at + 3], input[at + 4]); }
    @compute @workgroup_size(1) fn main(@builtin(global_invocation_id) id: vec3u) {
      let a = given(10 * id.x); let b = given(10 * id.x + 5); let axis = id.x % 3;
      var u = Conserved(); var each = Each();
      ${body};
      let planes = pack(Node(u, each));
      for (var k = 0u; k < 5; k++) { output[5 * id.x + k] = planes[k]; }
    }`;
  const run = async (code, numbers) => {
    const device = await (globalThis.testDevice ??= navigator.gpu
      .requestAdapter()
      .then((adapter) => adapter.requestDevice()));
    const pipeline = await device.createComputePipelineAsync({
      layout: "auto",
      compute: { module: device.createShaderModule({ code }) },
    });
    const { STORAGE, COPY_DST, COPY_SRC, MAP_READ } = GPUBufferUsage;
    const [input, output, staging] = [
      STORAGE | COPY_DST,
      STORAGE | COPY_SRC,
      MAP_READ | COPY_DST,
    ].map((usage) => device.createBuffer({ size: 4 * numbers.length, usage }));
    device.queue.writeBuffer(input, 0, Float32Array.from(numbers, Number));
    const encoder = device.createCommandEncoder();
    const pass = encoder.beginComputePass();
    pass.setPipeline(pipeline);
    const entries = [
      { binding: 1, resource: { buffer: input } },
      { binding: 4, resource: { buffer: output } },
    ];
    pass.setBindGroup(
      0,
      device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }),
    );
    pass.dispatchWorkgroups(numbers.length / 40);
    pass.end();
    encoder.copyBufferToBuffer(output, 0, staging, 0, staging.size);
    device.queue.submit([encoder.finish()]);
    await staging.mapAsync(GPUMapMode.READ);
    return Array.from(new Float32Array(staging.getMappedRange()), String);
  };
  const numbers = (
    await chrome.engine.evaluate(
      run,
      rewrite(shaderSource(problem, [kernel])),
      as.flatMap((a, i) => [...a, ...bs[i]].map(String)),
    )
  ).map(Number);
  return as.map((_, i) => numbers.slice(20 * i, 20 * i + 20));
}
