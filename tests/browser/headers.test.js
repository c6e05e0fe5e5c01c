// The site's own headers, C++, and libraries at an address.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { after } from "node:test";

import { expand } from "../../lib/index.js";
import { serve } from "../../scripts/site.ts";
import { folderWith, macrolens } from "./command.js";
import {
  downloaded,
  eventually,
  linkTo,
  oldLinkTo,
  playground,
  scenario,
  shows,
} from "./support.js";

const LIMITS =
  "#include <limits.h>\n#define N 2\n#if INT_MAX > 32767\nwide N\n#else\nnarrow N N\n#endif";
const packsIn = (requests) =>
  requests.flatMap(
    (url) => url.match(/packs\/([\w-]+?)(?:-\w+\.pack|\.json)$/)?.[1] ?? [],
  );

const servers = [];
after(() => servers.forEach((server) => server.close().closeAllConnections()));

async function serveCopy(change) {
  const folder = folderWith("dist");
  change(folder);
  const { url, server } = await serve("/", 0, folder);
  servers.push(server);
  return url;
}

scenario(
  "the full build takes over the headers that have been downloaded",
  { hash: linkTo(`${LIMITS}\n#define F(x) x * 2\nint a = F(1 + 1);`) },
  async ({ problems, requests }) => {
    await shows(problems, /torn apart/);
    assert.deepEqual(packsIn(requests), ["index", "gcc", "glibc"]);
  },
);

scenario(
  "a standard header is downloaded on demand, folded, and hidden from the steps",
  { hash: linkTo(LIMITS) },
  async ({
    result,
    counter,
    requests,
    type,
    page,
    source,
    click,
    problems,
  }) => {
    await shows(result, "#include <limits.h> wide 2");
    await shows(counter, "1 / 6");
    assert.deepEqual(packsIn(requests), ["index", "gcc", "glibc"]);
    assert.equal(await problems.count(), 0);

    await type(
      "#include <boost/preprocessor.hpp>\n#include <unistd.h>\nBOOST_PP_MUL(6, 7) STDERR_FILENO",
    );
    await shows(result, /unistd.h> 42 2$/);
    await type(
      "#define BOOST_PP_LOCAL_MACRO(n) int a##n;\n#define BOOST_PP_LOCAL_LIMITS (1, 2)\n#include <boost/preprocessor/iteration/local.hpp>\n#include BOOST_PP_LOCAL_ITERATE()",
    );
    await shows(
      result,
      "#include <boost/preprocessor/iteration/local.hpp> int a1; int a2;",
    );
    await type("#include <stdio.h>\nEOF");
    await shows(result, /\(-1\)/);
    await source.press("F12");
    await shows(source, /# ?define EOF/);
    await click("Share");
    assert.match(await page.getByLabel("Link").inputValue(), /#v2=.{1,200}$/);
  },
);

for (const [standard, compiler, list] of [
  ["gnu17", "gcc-12", "headers"],
  ["c++20", "g++-12", "cplusplus-headers"],
])
  scenario(
    `every header of ${standard} has the macros that it has in gcc`,
    {},
    async () => {
      const flags = [
        `-std=${standard}`,
        list === "headers" ? "-xc" : "-xc++",
        "-E",
        "-",
      ];
      const gcc = (input, ...more) =>
        execFileSync(compiler, [...flags, ...more], {
          input,
          encoding: "utf8",
          maxBuffer: 1 << 28,
        });
      const names = readFileSync(`core/src/cpp/data/${list}.txt`, "utf8")
        .trim()
        .split(/\s+/);
      const includes = names
        .map(
          (name) =>
            `#if __has_include(<${name}>)\n#include <${name}>\n#endif\n`,
        )
        .join("");
      // Those with operators or clocks in them cannot stand in plain text.
      const macros = [
        ...gcc(includes, "-dM").matchAll(
          /^#define (\w+) (?!.*(?:_Pragma|__has_|__glibc_macro_warning|__FILE__))/gm,
        ),
      ];
      const source = `${includes}macrolens_start\n${macros.map(([, name]) => `${name};`).join("\n")}`;
      const tail = (text) =>
        text
          .split("macrolens_start")[1]
          .replace(/^#undef.*|\s/gm, "")
          .split(";");
      const ours = expand(source, { std: standard, headers: true });
      assert.deepEqual(ours.reports, []);
      assert.ok(macros.length > 3000);
      assert.deepEqual(tail(ours.text), tail(gcc(source, "-P")));
    },
  );

scenario(
  "C++ is chosen by a link, by the menu and by a file's name",
  {
    hash: linkTo(
      "#include <version>\n__cplusplus __cpp_lib_ranges 1'000",
      "&std=c++20",
    ),
  },
  async ({ result, named, type, page }) => {
    await shows(result, /^#include <version> 202002L \d+L 1'000$/);
    const language = named("combobox", "Language");
    assert.equal(await language.inputValue(), "c++");
    await type("__cplusplus");
    await language.selectOption("c");
    await shows(result, "__cplusplus");
    await language.selectOption("c++");
    await shows(result, "201703L");
    await named("tab", "main.cpp").waitFor();
    await language.selectOption("c");
    await page.getByLabel("Add files or a zip").setInputFiles({
      name: "b.cc",
      mimeType: "text/plain",
      buffer: Buffer.from("b __cplusplus"),
    });
    await shows(result, "b 201703L");
  },
);

scenario(
  "a link of version 1 keeps its result and step, until one click turns the headers on",
  { hash: oldLinkTo(LIMITS, { step: 5 }) },
  async (ui) => {
    const { result, counter, click, requests, page } = ui;
    await shows(result, "#include <limits.h> narrow 2 2");
    await shows(counter, "5 / 6");
    assert.deepEqual(packsIn(requests), []);
    await click("Turn the headers on");
    await shows(result, "#include <limits.h> wide 2");
    await click("My work");
    const file = JSON.parse(await downloaded(ui, "Export as a file"));
    assert.deepEqual([file.format, file.surroundings.headers], [2, "on"]);
    await page.reload();
    await shows(result, "#include <limits.h> wide 2");
  },
);

scenario(
  "saved work of format 1 keeps its result too",
  {},
  async ({ page, result, named }) => {
    const document = { project: { files: [{ name: "main.c", text: LIMITS }] } };
    const saved = JSON.stringify({
      format: 1,
      id: "1",
      name: "Old",
      time: 1,
      document,
    });
    await page.evaluate(
      (saved) => localStorage.setItem("macrolens.document.1", saved),
      saved,
    );
    await page.reload();
    await shows(result, "#include <limits.h> narrow 2 2");
    await named("button", "Turn the headers on").waitFor();
  },
);

scenario(
  "headers that were used once work offline, and others say why they do not",
  { hash: linkTo(LIMITS), serviceWorkers: "allow", allowsService: true },
  async ({ page, result, type, click }) => {
    await shows(result, /wide/);
    await eventually(async () =>
      assert.ok(
        await page.evaluate(() => navigator.serviceWorker.controller !== null),
      ),
    );
    await page.context().setOffline(true);
    await page.reload();
    await shows(result, /wide/);
    await type("#include <boost/preprocessor/cat.hpp>\nBOOST_PP_CAT(a, b)");
    await shows(
      page.locator(".banner"),
      /could not be downloaded: the site cannot be reached/,
    );
    await page.context().setOffline(false);
    await click("Try again");
    await shows(result, /ab$/);
  },
);

scenario(
  "a site that was built without headers says so",
  { allowsService: true },
  async ({ page, result }) => {
    const url = await serveCopy((site) =>
      writeFileSync(`${site}/packs/index.json`, '{"format": 1, "packs": []}'),
    );
    await page.goto(url + linkTo(LIMITS));
    await shows(result, /narrow/);
    await shows(page.locator(".banner"), /built without the standard headers/);
    await page.goto(`${url}embed.html${linkTo(LIMITS)}`);
    await shows(page.locator(".problem"), /<limits.h> is not here/);
  },
);

scenario(
  "a library that the owner has packed works in an embedded example",
  { allowsService: true },
  async ({ page }) => {
    const library = folderWith({
      LICENSE: "Terms.",
      "include/shapes.h":
        "#include <stdint.h>\nint area(void);\n#define SIDES UINT8_MAX",
    });
    const url = await serveCopy((site) => {
      macrolens(library, "pack", "include", "--site", site);
      const example =
        "<macrolens-example>#include &lt;shapes.h>\nSIDES</macrolens-example>";
      writeFileSync(
        `${site}/docs.html`,
        `<script defer src="embed.js"></script>${example}`,
      );
    });
    await page.goto(`${url}docs.html`);
    await shows(page.locator(".result"), "#include <shapes.h> (255)");
  },
);

/** Another origin with a library. Gives its address, and the requests that it has had. */
async function libraryServer(headers = { "access-control-allow-origin": "*" }) {
  const files = {
    "/lib/shapes.h": '#include "detail/sides.h"\n#define SIDES(n) n DETAIL',
    "/lib/detail/sides.h": "#define DETAIL sides",
  };
  const heard = [];
  const server = createServer((request, response) => {
    heard.push(request);
    response
      .writeHead(request.url in files ? 200 : 404, headers)
      .end(files[request.url]);
  });
  servers.push(server.listen(0, "127.0.0.1"));
  await once(server, "listening");
  return { address: `http://127.0.0.1:${server.address().port}/lib`, heard };
}

async function addLibrary({ page, click, named }, address) {
  await click("Files");
  await named("textbox", "Address of a library").fill(address);
  await click("Load");
  await page.keyboard.press("Escape");
}

const SHAPES = "#include <shapes.h>\nSIDES(3) SIDES(4)";

scenario(
  "a link holds a library's address, and nothing is fetched from there without a click",
  { hash: linkTo(SHAPES), allowsService: true },
  async (ui) => {
    const { address, heard } = await libraryServer();
    await addLibrary(ui, address);
    await shows(ui.result, "#include <shapes.h> 3 sides 4 sides");
    assert.deepEqual(
      heard.map(({ url, headers }) => [url, headers.referer]),
      [
        ["/lib/shapes.h", undefined],
        ["/lib/detail/sides.h", undefined],
      ],
    );
    await ui.click("Next step");
    await shows(ui.counter, "2 / 2");
    await ui.click("Share");
    const link = await ui.page.getByLabel("Link").inputValue();

    const context = ui.page.context();
    for (const [url, button] of [
      [link, "Load the library"],
      [link.replace("#", "embed.html#"), "Load"],
    ]) {
      // A page that has leave fetches the library again when it changes to the full engine.
      for (const earlier of context.pages()) await earlier.close();
      const { page, click, counter } = playground(await context.newPage());
      heard.length = 0;
      await page.goto(url);
      await shows(page.locator(".problem").first(), /cannot find the header/);
      await shows(page.locator(".banner, .offer"), new RegExp(address));
      assert.equal(heard.length, 0);
      await click(button);
      await shows(page.locator(".result"), /3 sides 4 sides/);
      assert.notEqual(heard.length, 0);
      await shows(counter, "2 / 2");
    }
  },
);

scenario(
  "a GitHub repository is read at its tag, and a library that cannot be read says why",
  { hash: linkTo(SHAPES), allowsService: true },
  async (ui) => {
    const { page, requests, click } = ui;
    const tag = "https://raw.githubusercontent.com/owner/shapes/v1.0/";
    // This answers in GitHub's place, so nothing leaves the machine.
    await page.context().route(
      (url) => url.protocol === "https:",
      (route) =>
        route.fulfill({
          status:
            route.request().url() === `${tag}include/shapes.h` ? 200 : 404,
          headers: { "access-control-allow-origin": "*" },
          body: "#define SIDES(n) n",
        }),
    );
    await addLibrary(ui, "https://github.com/owner/shapes");
    await shows(page.locator(".notice"), /names no tag/);
    await addLibrary(ui, "https://github.com/owner/shapes/tree/v1.0");
    await shows(ui.result, "#include <shapes.h> 3 4");
    requests.splice(
      0,
      Infinity,
      ...requests.filter((url) => !url.startsWith(tag)),
    );

    await click("Files");
    await click("Remove https://github.com/owner/shapes/tree/v1.0");
    await page.keyboard.press("Escape");
    await addLibrary(ui, (await libraryServer({})).address);
    await shows(ui.problems, /does not let other sites read its files/);
    ui.faults.splice(
      0,
      Infinity,
      ...ui.faults.filter((fault) => !fault.includes("CORS")),
    );
  },
);

scenario(
  "Share cuts out the current call, with what it uses of the headers",
  {
    hash: linkTo(
      "#include <stdint.h>\n#define UNUSED 0\n#define ALIAS TWICE\n#define TWICE(x) x + x\nUNUSED\nALIAS(INT8_MAX)",
      "&step=6",
    ),
  },
  async ({ page, click, result, source }) => {
    await shows(result, /\(127\) \+ \(127\)/);
    await click("Share");
    await click("This call only");
    await shows(page.getByRole("dialog"), /The call of ALIAS at main.c:6/);
    await page.goto(await page.getByLabel("Link").inputValue());
    await shows(result, "(127) + (127)");
    await shows(source, /^[^U]*stdint.h:\d+ \*\/ #define INT8_MAX \(127\)/);
  },
);
