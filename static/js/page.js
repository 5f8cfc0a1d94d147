// What every page shares: charts, the phone menu, and following work in progress.

import { drawAll } from "./charts.js";

const POLL_MS = 1000;
const SECOND_CLICK_MS = 3000;
const withoutTokens = (html) => html.replace(/name="csrfmiddlewaretoken" value="\w+"/g, "");

function keepUnfolded(old, fresh) {
  const title = (details) => details.querySelector("summary").textContent;
  const unfolded = new Set([...old.querySelectorAll("details[open]")].map(title));
  for (const details of fresh.querySelectorAll("details")) details.open ||= unfolded.has(title(details));
}

async function follow(shown) {
  const content = document.getElementById("content");
  if (!content.hasAttribute("data-live")) return;
  await new Promise((resolve) => setTimeout(resolve, POLL_MS));
  try {
    const reply = document.hidden ? null : await fetch(location.href);
    if (reply?.redirected) return location.reload();
    if (reply?.ok) {
      const page = new DOMParser().parseFromString(await reply.text(), "text/html");
      const fresh = page.getElementById("content");
      const html = withoutTokens(fresh.outerHTML);
      if (html !== shown) {
        shown = html;
        keepUnfolded(content, fresh);
        content.replaceWith(fresh);
        drawAll();
      }
    }
  } catch {
    // The server may be restarting; the next round asks again.
  }
  follow(shown);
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
follow(withoutTokens(document.getElementById("content").outerHTML));
drawAll();
