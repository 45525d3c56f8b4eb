// `npm start`: builds if need be, and then runs the command line in this same process.
await import("./build.js");
await import("../dist/cli.js");
