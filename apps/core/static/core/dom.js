export const byId = (id) => document.getElementById(id);

// Children that are strings become text, never markup.
export function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

export const notice = (text, tone = "") => element("p", { className: `notice ${tone}` }, text);

export function debounced(action, milliseconds) {
  let timer;
  const cancel = () => clearTimeout(timer);
  const restart = () => {
    cancel();
    timer = setTimeout(action, milliseconds);
  };
  return Object.assign(restart, { cancel });
}
