// In the order of the host's ACCOUNTS.
const BOUNDARY = 0u;
const FORCED = 1u;
const DAMPED = 2u;
const RETURNED = 3u;
const UNSHOCKED = 4u;

// Books the energy that a power brings in this stage. The sums are exact, so they depend on no
// order of threads or slabs. A GPU has 32 whole and 32 fractional bits.
fn book(account: u32, power: f32) {
  let amount = abs(params.ledgerWeight * power);
  let at = 4u * (ACCOUNTS * (params.step % LEDGER_STEPS) + account) + select(0u, 2u, power < 0.0);
#if ${CPU}
  // Multiples of 2⁻²⁰, and the rest in multiples of 2⁻⁵⁰, with the units that a GPU's words have.
  let coarse = round(amount * 1048576.0) / 1048576.0;
  atomicAdd(&status.ledger[at], round((amount - coarse) * 1125899906842624.0) / 262144.0);
  atomicAdd(&status.ledger[at + 1u], coarse);
#else
  let fraction = u32(round(fract(amount) * 4294967296.0));
  var whole = u32(amount);
  // Most elements have nothing to book, and need not queue for this address.
  if (fraction > 0u) {
    let before = atomicAdd(&status.ledger[at], fraction);
    whole += u32(before + fraction < before);
  }
  if (whole > 0u) {
    atomicAdd(&status.ledger[at + 1u], whole);
  }
#endif
}

// `power` is the element's mean, of forcing and sponge.
fn bookForcing(cell: Cell, power: f32) {
#if ${POWERED}
  book(FORCED, relativeVolume(cell) * power);
#endif
}
