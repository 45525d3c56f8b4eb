// Repeated for each array of nodes, since core WGSL passes no pointer to storage.
fn load${NAME}(at: u32) -> Node {
  let stride = ${STRIDE};
  return unpack(
    ${ARRAY}[at],
    ${ARRAY}[at + stride],
    ${ARRAY}[at + 2u * stride],
    ${ARRAY}[at + 3u * stride],
    ${ARRAY}[at + 4u * stride],
  );
}

#if ${WRITABLE}
fn store${NAME}(at: u32, node: Node) {
  let planes = pack(node);
  #unroll k in 0..PLANES
  ${ARRAY}[at + k * ${STRIDE}] = planes[k];
  #endunroll
}
#endif
