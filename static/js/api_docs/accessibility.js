// What Swagger UI lacks for keyboards and screen readers.

const NAMES = {
  ".close-modal": () => "Close",
  ".examples-select select": () => "Example",
  "textarea.body-param__text": () => "Request body",
  ".model-box-control:not(:has(.model-title))": () => "Details",
  ".copy-to-clipboard button": () => "Copy",
  ".parameters-col_description :is(input:not([type=checkbox]), select, textarea)": (field) =>
    field.closest("tr").querySelector(".parameter__name").textContent,
};

// A route's path is a link inside a button, which assistive software cannot reach. The button does the same.
export const withoutNestedLinks = {
  wrapComponents: {
    DeepLink: (Link, { React }) => (props) =>
      props.path.includes("/") ? React.createElement("span", null, props.text) : React.createElement(Link, props),
  },
};

export function keepAccessible(root) {
  new MutationObserver(() => {
    for (const [selector, nameOf] of Object.entries(NAMES)) {
      for (const control of root.querySelectorAll(selector)) control.ariaLabel ??= nameOf(control);
    }
    for (const scrolling of root.querySelectorAll("pre:not([tabindex])")) scrolling.tabIndex = 0;
    // The page has its own landmarks.
    for (const table of root.querySelectorAll("table[role=region]")) table.removeAttribute("role");
    root.querySelector("main:not([role])")?.setAttribute("role", "group");
  }).observe(root, { childList: true, subtree: true });
}
