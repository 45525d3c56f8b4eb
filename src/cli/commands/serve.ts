import { hasCode } from "../../host/files.ts";
import { serveSite } from "../../host/site.ts";
import { inputError, messageOf } from "../../scheme/errors.ts";
import type { Command } from "../command.ts";
import { note } from "../terminal.ts";

const USUAL_PORT = 8137;

export const serve: Command = {
  summary: "Serve the page, on which a run is watched live, to this machine only",
  flags: {
    port: {
      value: "N",
      help: `The port (default: ${USUAL_PORT}, or any free one if that is taken)`,
    },
  },
  example: "xpoint serve --port 8000",
  async run(args) {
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
