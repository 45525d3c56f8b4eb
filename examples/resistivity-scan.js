// GEM's peak reconnection rate at three resistivities.
// Usage: node examples/resistivity-scan.js [cells along x] [end time]
import { builtInCase, createSimulation } from "xpoint";

const [cells = 32, end = 60] = process.argv.slice(2).map(Number);

console.log("resistivity,peak_rate");
for (const resistivity of [0.01, 0.03, 0.1]) {
  const gem = builtInCase("gem", {
    "domain.cells": [cells, cells / 2],
    "physics.resistivity": resistivity,
    "time.end": end,
  });
  const simulation = await createSimulation(gem);
  try {
    await simulation.advance();
    const rows = simulation.history;
    const rates = rows
      .slice(1)
      .map((row, i) => (row.reconnected_flux - rows[i].reconnected_flux) / (row.t - rows[i].t));
    console.log(`${resistivity},${Math.max(...rates).toPrecision(3)}`);
  } finally {
    await simulation.dispose();
  }
}
