import { copyFile, mkdir, readdir } from "node:fs/promises";
import { join } from "node:path";
import { hasCode } from "../../host/files.ts";
import { serveSite, siteFiles } from "../../host/site.ts";
import { inputError, messageOf } from "../../support/errors.ts";
import type { Command, Outcome } from "../command.ts";
import { note } from "../terminal.ts";

const USUAL_PORT = 8137;

export const serve: Command = {
  summary: "Serve the page, on which a run is watched live, to this machine only",
  flags: {
    port: {
      value: "N",
      help: `The port (default: ${USUAL_PORT}, or any free one if that is taken)`,
    },
    export: {
      value: "DIR",
      help: "Instead, write the page to a new folder that any HTTPS host can serve",
    },
  },
  example: "xpoint serve --port 8000",
  async run(args) {
    const folder = args.text("export");
    if (folder !== undefined) return exportSite(folder);
    const port = args.integer("port", 0, 65535);
    const { origin } = await serveSite(port ?? USUAL_PORT).catch((error: unknown) => {
      if (port === undefined && hasCode(error, "EADDRINUSE")) return serveSite(0);
      throw inputError(
        `Could not serve on port ${port ?? USUAL_PORT}: ${messageOf(error)}. Choose another --port.`,
      );
    });
    note("Open this address in Chrome. Ctrl-C stops the server.");
    const url = `${origin}/harness.html`;
    return { json: { url }, text: url };
  },
};

async function exportSite(folder: string): Promise<Outcome> {
  await mkdir(folder, { recursive: true }).catch((error: unknown) => {
    throw inputError(`Could not make the folder ${folder}: ${messageOf(error)}.`);
  });
  if ((await readdir(folder)).length > 0)
    throw inputError(`${folder} is not empty. Choose a new folder.`);
  for (const [name, source] of await siteFiles()) await copyFile(source, join(folder, name));
  return { json: { folder }, text: `Wrote the page to ${folder}.` };
}
