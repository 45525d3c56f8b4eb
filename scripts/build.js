// Builds dist/ if a source has changed. npm and npx run this often, and a needless build would pull
// dist/ from under a running job.
import { isBuilt } from "./stamp.js";

const demanded = process.env.npm_lifecycle_event === "build" || process.env.npm_command === "pack";
if (demanded || !isBuilt()) await import("./bundle.js");
