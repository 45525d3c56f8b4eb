import fc from "fast-check";

fc.configureGlobal({ seed: 20231, numRuns: 200 });
