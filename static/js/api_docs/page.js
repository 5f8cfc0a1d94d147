// Starts Swagger UI, and joins the walk-through to it.

import { byId } from "../dom.js";
import { keepAccessible, withoutNestedLinks } from "./accessibility.js";

const reference = byId("reference");

// One point to a line, so that the run reads as a table.
function showExampleRun() {
  const content = ui.specSelectors.specJson().getIn(["paths", "/api/v1/runs/", "post", "requestBody", "content"]);
  const { points, ...head } = content.toJS()["application/json"].examples.WholeRun.value;
  const line = (value) => JSON.stringify(value).replace(/":|,(?=")/g, "$& ");
  const rows = points.map((point) => `  ${line(point)}`).join(",\n");
  const fields = Object.entries(head).map(([name, value]) => ` "${name}": ${line(value)},\n`).join("");
  byId("example-run").textContent = `{\n${fields} "points": [\n${rows}\n ]\n}`;
}

// Takes "#/runs" or "#/runs/runs_create".
function unfold(hash) {
  const [, tag, route] = hash.split("/");
  if (!tag) return;
  ui.layoutActions.show(["operations-tag", tag], true);
  if (route) ui.layoutActions.show(["operations", tag, route], true);
  let frames = 60; // It may take a few to be drawn.
  requestAnimationFrame(function reach() {
    const block = byId(route ? `operations-${tag}-${route}` : `operations-tag-${tag}`);
    if (!block) return frames-- && requestAnimationFrame(reach);
    block.scrollIntoView();
    block.querySelector("button").focus({ preventScroll: true });
  });
}

// Swagger UI would take "#errors" for a group of routes, and logs an error for each name with an underscore.
const withoutOwnLinkReader = { statePlugins: { layout: { wrapActions: { parseDeepLinkHash: () => () => {} } } } };

const ui = SwaggerUIBundle({
  url: reference.dataset.schema,
  domNode: reference,
  plugins: [withoutNestedLinks, withoutOwnLinkReader],
  deepLinking: true,
  docExpansion: "none",
  defaultModelsExpandDepth: -1, // Each route shows its own schemas.
  defaultModelExpandDepth: 4,
  syntaxHighlight: false,
  validatorUrl: null,
  onComplete() {
    showExampleRun();
    unfold(location.hash);
  },
});
keepAccessible(reference);
document.addEventListener("click", ({ target }) => unfold(target.closest(".walk a")?.hash ?? ""));
