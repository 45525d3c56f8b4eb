// Books the energy that the forcing gives an element.
fn work(element: u32) {
  let origin = addressOf(cellOf(element));
  var power = 0.0;
  for (var n = 0u; n < NODES; n++) {
    power += MEAN_WEIGHTS[n] * energyChange(loadInput(origin + n).u, loadForcing(origin + n).u);
  }
  book(FORCED, relativeVolume(cellOf(element)) * power);
}
