// Tables work at once. Plots follow, one at a time, so that the page answers meanwhile.

async function unpackPlotly() {
  const packed = atob(document.getElementById("packed-plotly").textContent);
  const bytes = new Uint8Array(packed.length);
  for (let n = 0; n < packed.length; n++) bytes[n] = packed.charCodeAt(n);
  const unpacked = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  document.head.append(element("script", await new Response(unpacked).text()));
}

function preparePlot(plot, data) {
  const index = (name) => plot.closest(`[data-${name}]`).dataset[name];
  const kind = plot.dataset.plot;
  if (kind === "study") return studyPlot(plot, data.studies[index("study")][index("panel")]);
  const prepare = { cactus: cactusPlot, duel: duelPlot, answers: answersPlot }[kind];
  return prepare(plot, data.sets[index("set")]);
}

async function startPlots() {
  document.body.classList.add("scripted");
  const data = JSON.parse(document.getElementById("plot-data").textContent);
  const redraws = [...document.querySelectorAll(".plot")].map((plot) => preparePlot(plot, data));
  if (redraws.length) await unpackPlotly();

  let latestRound = 0;
  async function drawAll() {
    const round = ++latestRound;
    document.body.dataset.plots = "drawing";
    for (const redraw of redraws) {
      await redraw();
      await new Promise((resume) => setTimeout(resume));
      if (round !== latestRound) return;
    }
    document.body.dataset.plots = "drawn";
  }

  // An observer reports once at the start. A change of height alone needs no redrawing.
  let width;
  new ResizeObserver(([{ contentRect }]) => {
    if (contentRect.width === width) return;
    width = contentRect.width;
    setTimeout(drawAll);
  }).observe(document.querySelector("main"));
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", drawAll);
}

function openFailure(hash) {
  const target = document.getElementById(hash.slice(1));
  if (target?.matches("details")) target.open = true;
}

document.querySelectorAll("table").forEach(enliven);
for (const link of document.querySelectorAll("a.why")) {
  link.addEventListener("click", () => openFailure(link.hash));
}
openFailure(location.hash);
if ("DecompressionStream" in window) startPlots();
