// The case files of validation/cases, each with a right answer from mathematics.
import type { Case } from "../src/case/case.ts";
import type { Overrides } from "../src/case/reading/document.ts";
import { parseCase } from "../src/case/reading/parse.ts";
import coldOscillation from "./cases/cold-oscillation.toml";
import driftHighSigma from "./cases/drift-high-sigma.toml";
import plasmaOscillation from "./cases/plasma-oscillation.toml";
import helicalWind from "./cases/helical-wind.toml";
import packet from "./cases/packet.toml";
import standingShock from "./cases/standing-shock.toml";
import coldSheet from "./cases/cold-sheet.toml";
import filamentation from "./cases/filamentation.toml";
import langmuir from "./cases/langmuir.toml";
import largeUnitsDivergence from "./cases/large-units-divergence.toml";
import outflowAtRest from "./cases/outflow-at-rest.toml";
import plasmaAtRest from "./cases/plasma-at-rest.toml";
import scaledTube from "./cases/scaled-tube.toml";
import sheetModes from "./cases/sheet-modes.toml";
import transverseTube from "./cases/transverse-tube.toml";
import twoStream from "./cases/two-stream.toml";
import wallNormalField from "./cases/wall-normal-field.toml";
import wallShock from "./cases/wall-shock.toml";
import abc from "./cases/abc.toml";
import forceFreeSheet from "./cases/force-free-sheet.toml";
import highSigmaReconnection from "./cases/high-sigma-reconnection.toml";
import lightWave from "./cases/light-wave.toml";
import mirror from "./cases/mirror.toml";
import rotor from "./cases/rotor.toml";
import whistler from "./cases/whistler-1836.toml";

const TEXTS = {
  "cold-oscillation": coldOscillation,
  "drift-high-sigma": driftHighSigma,
  "plasma-oscillation": plasmaOscillation,
  "cold-sheet": coldSheet,
  filamentation,
  "helical-wind": helicalWind,
  packet,
  "standing-shock": standingShock,
  langmuir,
  "large-units-divergence": largeUnitsDivergence,
  "outflow-at-rest": outflowAtRest,
  "plasma-at-rest": plasmaAtRest,
  "scaled-tube": scaledTube,
  "sheet-modes": sheetModes,
  "transverse-tube": transverseTube,
  "two-stream": twoStream,
  "wall-normal-field": wallNormalField,
  "wall-shock": wallShock,
  "whistler-1836": whistler,
  abc,
  "force-free-sheet": forceFreeSheet,
  "high-sigma-reconnection": highSigmaReconnection,
  "light-wave": lightWave,
  mirror,
  rotor,
};

export function stored(name: keyof typeof TEXTS, overrides: Overrides = {}): Case {
  return parseCase(TEXTS[name], name, overrides);
}
