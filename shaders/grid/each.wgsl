// The entry point of kernels whose threads are independent: calls `work` for each item.
@compute @workgroup_size(WORKGROUP)
fn main(
  @builtin(workgroup_id) group: vec3u,
  @builtin(num_workgroups) groups: vec3u,
  @builtin(local_invocation_index) thread: u32,
) {
  let index = groupNumber(group, groups) * WORKGROUP + thread;
  if (index < params.count * ITEMS) {
    work(params.first * ITEMS + index);
  }
}
