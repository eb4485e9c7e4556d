// What all plots share: colours, axes, legends, and text that plotly cannot take for markup.
//
// A time is in microseconds: 0 for an unsolved formula, null for one that was never reached.
// Each kind of plot has a function that prepares its controls and returns one that draws.

const ANSWERS = [
  { answer: "sat", name: "satisfiable", symbol: "circle", sign: "●" },
  { answer: "unsat", name: "unsatisfiable", symbol: "diamond", sign: "◆" },
  { answer: null, name: "answer not known", symbol: "square", sign: "■" },
];

const themed = (name) => getComputedStyle(document.body).getPropertyValue(`--${name}`).trim();

function seriesColour(place) {
  const colours = themed("series").split(/\s+/);
  return colours[place % colours.length];
}

// Plotly reads tags and entities in every label. It also fills in %{...} in a hovertemplate,
// which is why no plot here has one.
function label(text, length = 40) {
  const letters = [...text];
  const short = letters.length > length ? `${letters.slice(0, length - 1).join("")}…` : text;
  return short.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

const figure = (value) => value.toLocaleString("en", { maximumSignificantDigits: 3 });

function duration(microseconds) {
  if (microseconds < 999.5) return `${figure(microseconds)} µs`;
  if (microseconds < 999500) return `${figure(microseconds / 1e3)} ms`;
  return `${figure(microseconds / 1e6)} s`;
}

// Not Math.min(...values), which overflows the stack on a large set.
function extent(values) {
  const widen = ([low, high], value) => [Math.min(low, value), Math.max(high, value)];
  return values.length ? values.reduce(widen, [Infinity, -Infinity]) : [1, 10];
}

function axis(title, more = {}) {
  return {
    title: { text: title, standoff: 8 },
    gridcolor: themed("line"),
    zeroline: false,
    automargin: true,
    ...more,
  };
}

function roundValues([from, to], steps) {
  const values = [];
  for (let power = Math.floor(from); power <= to; power++) {
    values.push(...steps.map((step) => step * 10 ** power));
  }
  return values.filter((value) => Math.log10(value) >= from && Math.log10(value) <= to);
}

// Ticks at round values from about `low` to about `high`, and no more than `most` of them.
function logAxis(title, [low, high], format, most = 8) {
  const range = [Math.log10(low) - 0.2, Math.log10(high) + 0.2];
  const choices = [[1, 2, 5], [1, 3], [1]].map((steps) => roundValues(range, steps));
  const ticks = choices.find((choice) => choice.length <= most) ?? choices.at(-1);
  const stride = Math.ceil(ticks.length / most);
  const tickvals = ticks.filter((_, place) => place % stride === 0);
  const ticktext = tickvals.map(format);
  return axis(title, { type: "log", range, tickvals, ticktext, tickangle: 0 });
}

// `share` is how much of the width the labels on the left leave to the axis.
const ticksAcross = (plot, share = 1) => Math.max(3, Math.floor((share * plot.clientWidth) / 80));

function draw(plot, traces, layout) {
  const shared = {
    width: plot.clientWidth,
    height: plot.clientHeight,
    margin: { l: 10, r: 16, t: 10, b: 10 },
    paper_bgcolor: themed("card"),
    plot_bgcolor: themed("card"),
    font: { family: getComputedStyle(document.body).fontFamily, size: 12, color: themed("muted") },
    hoverlabel: {
      bgcolor: themed("card"),
      bordercolor: themed("faint"),
      font: { color: themed("text") },
    },
    hovermode: "closest",
    showlegend: false,
    // A finger on a plot must scroll the page.
    dragmode: matchMedia("(pointer: coarse)").matches ? false : "zoom",
  };
  const config = { displayModeBar: false, typesetMath: false, showAxisDragHandles: false };
  const withHover = traces.map((trace) => ({ type: "scatter", hoverinfo: "text", ...trace }));
  return Plotly.react(plot, withHover, { ...shared, ...layout }, config);
}

// Legends are HTML, which wraps on a phone and takes the keyboard; plotly's own do neither.
const legendOf = (plot) => plot.parentElement.querySelector(".legend");

function legendEntry(sign, colour, text, tag = "span") {
  const entry = element(tag, "");
  entry.append(element("i", sign), element("bdi", text));
  entry.firstChild.style.color = colour;
  entry.firstChild.setAttribute("aria-hidden", true);
  return entry;
}
