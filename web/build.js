// Builds resources/page from the sources here. With --check it only says whether that is up to date.

import { readFile, writeFile } from "node:fs/promises";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import wabt from "wabt";
import { text } from "./kernel.js";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const kernel = (await wabt()).parseWat("kernel.wat", text, { simd: true });
kernel.validate();

const { outputFiles } = await build({
  entryPoints: [
    { in: here("src/main.ts"), out: "page" },
    { in: here("src/page.css"), out: "page" },
  ],
  outdir: here("../resources/page"),
  define: { KERNEL: JSON.stringify(Buffer.from(kernel.toBinary({}).buffer).toString("base64")) },
  bundle: true,
  minify: true,
  charset: "utf8",
  target: ["chrome103", "firefox113", "safari16.4"],
  write: false,
});

for (const { path, text } of outputFiles) {
  if (/<\/(script|style)|<!--/i.test(text)) throw new Error(`${path} would end its element in the page`);
  if (!process.argv.includes("--check")) await writeFile(path, text);
  else if (text !== (await readFile(path, "utf8")).replaceAll("\r\n", "\n")) {
    console.error(`${path} is out of date; ./run page builds it`);
    process.exitCode = 1;
  }
}
