// What every page shares: charts, the phone menu, and following work in progress.

import { drawAll } from "./charts.js";
import { notice } from "./dom.js";

const POLL_MS = 1000;
const PATIENCE_MS = 15000;
const SECOND_CLICK_MS = 3000;
const withoutTokens = (html) => html.replace(/name="csrfmiddlewaretoken" value="\w+"/g, "");

const connectionLost = notice("The connection to the server is lost, so this page may be out of date. It keeps trying.", "bad");
connectionLost.role = "alert";
Object.assign(connectionLost.style, { position: "sticky", top: "0", zIndex: "2" });

function keepUnfolded(old, fresh) {
  const title = (details) => details.querySelector("summary").textContent;
  const unfolded = new Set([...old.querySelectorAll("details[open]")].map(title));
  for (const details of fresh.querySelectorAll("details")) details.open ||= unfolded.has(title(details));
}

function showConnection(isLost) {
  if (!isLost) connectionLost.remove();
  else if (!connectionLost.isConnected) document.getElementById("content").before(connectionLost);
}

async function freshContent() {
  const reply = await fetch(location.href, { signal: AbortSignal.timeout(PATIENCE_MS) });
  if (reply.redirected) location.reload();
  if (reply.redirected || !reply.ok) return null;
  return new DOMParser().parseFromString(await reply.text(), "text/html").getElementById("content");
}

async function follow() {
  let content = document.getElementById("content");
  let shown = withoutTokens(content.outerHTML);
  while (content.hasAttribute("data-live")) {
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    if (document.hidden) continue;
    const fresh = await freshContent().catch(() => null);
    showConnection(!fresh);
    if (!fresh || withoutTokens(fresh.outerHTML) === shown) continue;
    shown = withoutTokens(fresh.outerHTML);
    keepUnfolded(content, fresh);
    content.replaceWith(fresh);
    content = fresh;
    drawAll();
  }
}

document.addEventListener("click", ({ target }) => {
  if (target.matches("button.menu")) {
    target.setAttribute("aria-expanded", target.getAttribute("aria-expanded") !== "true");
  } else if (target.matches(".filters .more")) {
    target.form.classList.add("shown");
    target.remove();
  } else if (target.matches("input[readonly]")) {
    target.select();
  } else if (target.matches("[data-check-all]")) {
    for (const box of target.form.querySelectorAll("input[type=checkbox]:enabled")) box.checked = target.checked;
  }
});

// The server stores a form once anyway, but the browser would drop its first reply, which may hold a secret.
document.addEventListener("submit", (event) => {
  const form = event.target;
  if (event.defaultPrevented || form.method !== "post" || event.submitter?.formTarget) return;
  if (form.dataset.sending) return event.preventDefault();
  form.dataset.sending = "yes";
  setTimeout(() => delete form.dataset.sending, SECOND_CLICK_MS);
});
addEventListener("pageshow", () => {
  for (const form of document.forms) delete form.dataset.sending;
});

const zone = document.querySelector("select[data-local-zone]");
const local = Intl.DateTimeFormat().resolvedOptions().timeZone;
if (zone && [...zone.options].some((option) => option.value === local)) zone.value = local;

const side = document.querySelector(".side");
if (side?.scrollHeight > side?.clientHeight) side.querySelector("[aria-current]")?.scrollIntoView({ block: "nearest" });
document.querySelector(".sheet [aria-invalid=true]")?.focus();
follow();
drawAll();
