// One kernel sets elements aside, and the next calls `work` for each of them.
#if ${TAKES_LIST}
@compute @workgroup_size(LISTED_WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  var slot = id.x;
  if (slot >= finishedWorklist.count) {
    return;
  }
  loop {
    work(finishedWorklist.elements[slot]);
    continuing {
      slot += groups.x * LISTED_WORKGROUP;
      break if slot >= finishedWorklist.count;
    }
  }
}
#else
fn setAside(element: u32) {
  let slot = atomicAdd(&worklist.count, 1u);
  worklist.elements[slot] = element;
  if (slot % LISTED_WORKGROUP == 0u) {
    atomicMax(&worklist.groups[0], min(slot / LISTED_WORKGROUP + 1u, 65535u));
    atomicStore(&worklist.groups[1], 1u);
    atomicStore(&worklist.groups[2], 1u);
  }
}
#endif
