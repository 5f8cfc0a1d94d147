// Draws the figures that the server sends, in the page's colours.

let loading;

function plotly() {
  loading ??= new Promise((resolve, reject) => {
    const script = Object.assign(document.createElement("script"), { src: document.body.dataset.plotly });
    script.addEventListener("load", () => resolve(window.Plotly));
    script.addEventListener("error", reject);
    document.head.append(script);
  });
  return loading;
}

function withColours(value) {
  const style = getComputedStyle(document.documentElement);
  return JSON.parse(JSON.stringify(value), (_, item) =>
    typeof item === "string" && /^var\(--[\w-]+\)$/.test(item)
      ? style.getPropertyValue(item.slice(4, -1)).trim()
      : item,
  );
}

export async function draw(element, figure) {
  const axis = { gridcolor: "var(--line)", zerolinecolor: "var(--line-strong)", automargin: true };
  const layout = {
    paper_bgcolor: "var(--surface)",
    plot_bgcolor: "var(--surface)",
    font: { family: getComputedStyle(document.body).fontFamily, size: 12, color: "var(--muted)" },
    margin: { l: 56, r: 12, t: 28, b: 44 },
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom" },
    modebar: { orientation: "v" },
    hovermode: "closest",
    ...figure.layout,
    xaxis: { ...axis, ...figure.layout.xaxis },
    yaxis: { ...axis, ...figure.layout.yaxis },
  };
  const config = {
    responsive: true,
    displaylogo: false,
    showSendToCloud: false,
    modeBarButtons: [["toImage", "resetScale2d"]],
  };
  (await plotly()).react(element, withColours(figure.data), withColours(layout), config);
}

export function drawAll() {
  for (const data of document.querySelectorAll(".chart + script")) {
    draw(data.previousElementSibling, JSON.parse(data.textContent));
  }
}

matchMedia("(prefers-color-scheme: dark)").addEventListener("change", drawAll);
