// One entrant's panel of a study.

const FAMILY_MARKS = [
  ["circle", "●"],
  ["square", "■"],
  ["diamond", "◆"],
  ["triangle-down", "▼"],
  ["cross", "✚"],
  ["x", "✖"],
  ["star", "★"],
];

// The y axis, and where on it a value goes. A logarithm has no place for 0, so 0 gets its own tick.
function studyScale(panel) {
  if (panel.is_share) {
    return [axis(panel.y_label, { range: [-0.04, 1.04], tickformat: ".0%" }), (y) => y];
  }
  const values = panel.curves
    .flatMap((curve) => [...curve.y, ...curve.low, ...curve.high])
    .filter(Number.isFinite);
  if (!values.length)
    return [axis(panel.y_label, { showticklabels: false, showgrid: false }), (y) => y];
  const [least, high] = extent(values.filter(Boolean));
  const low = 10 ** Math.floor(Math.log10(least)); // so that a tick lies below every point
  const made = logAxis(panel.y_label, [low, high], figure);
  if (!values.includes(0)) return [made, (y) => y];
  const zero = low / Math.max(3, (high / low) ** 0.15);
  made.range[0] = Math.log10(zero) - 0.2;
  made.tickvals.unshift(zero);
  made.ticktext.unshift("0");
  return [made, (y) => (y === 0 ? zero : y)];
}

const familyMark = (curve) => FAMILY_MARKS[curve.style % FAMILY_MARKS.length];

// A bar at each point, and a band between neighbours. An open interval runs off the top.
function intervalTraces(curve, placed, top) {
  const bars = curve.x.map((x, n) => {
    if (curve.low[n] === null) return null;
    return { x, low: placed(curve.low[n]), high: Math.min(placed(Number(curve.high[n])), top) };
  });
  const outlines = bars.flatMap((bar, n) => {
    const next = bars[n + 1];
    if (!bar || !next) return [];
    return [[[bar.x, bar.low], [next.x, next.low], [next.x, next.high], [bar.x, bar.high]]];
  });
  const strokes = bars.filter(Boolean).map((bar) => [[bar.x, bar.low], [bar.x, bar.high]]);
  const trace = (pieces, more) => {
    const corners = pieces.flatMap((piece) => [...piece, [null, null]]);
    const [x, y] = [0, 1].map((part) => corners.map((corner) => corner[part]));
    return { x, y, mode: "lines", hoverinfo: "skip", ...more };
  };
  const color = seriesColour(curve.style);
  return [
    trace(outlines, { fill: "toself", fillcolor: color, line: { width: 0 }, opacity: 0.14 }),
    trace(strokes, { line: { color, width: 1 }, opacity: 0.5 }),
  ];
}

// Below the curves, a lane for each family's growth rate. An open interval ends in an arrow.
function addRates(rated, title, traces, layout) {
  const known = rated.flatMap((curve) => curve.rate).filter((end) => Number.isFinite(end) && end);
  const [least, most] = extent(known);
  const margin = 0.08 * (most - least) + 0.002;
  const range = [least - margin, most + margin];
  const height = Math.min(0.25, 0.025 * (rated.length + 1));
  layout.yaxis.domain[0] = height + 0.13;
  layout.xaxis3 = axis(title, { range, anchor: "y3", fixedrange: true });
  layout.yaxis3 = { domain: [0, height], range: [rated.length, -1], visible: false, fixedrange: true };
  rated.forEach((curve, lane) => {
    const [rate, low, high] = curve.rate.map(Number);
    traces.push({
      x: [Math.max(low, range[0]), rate, Math.min(high, range[1])],
      y: [lane, lane, lane],
      xaxis: "x3",
      yaxis: "y3",
      hovertext: `${label(curve.family)}<br>${curve.fit}`,
      mode: "lines+markers",
      line: { color: seriesColour(curve.style), width: 2 },
      cliponaxis: false,
      marker: {
        symbol: ["triangle-left", familyMark(curve)[0], "triangle-right"],
        size: [low < range[0] ? 9 : 0, 7, high > range[1] ? 9 : 0],
        opacity: 1,
        line: { width: 0 },
      },
    });
  });
}

function studyPlot(plot, panel) {
  const where = (curve, x) => `${label(curve.family)}<br>${panel.x_label}: ${x}<br>`;
  const told = (y) => (panel.is_share ? `${figure(100 * y)}%` : figure(y));
  const censored = panel.curves.filter((curve) => curve.censored_x.length);
  const rated = panel.curves.filter((curve) => curve.rate.length);
  const between = (low, high) => {
    if (low === null) return "";
    return ` [${told(low)} ${Number.isFinite(high) ? `to ${told(high)}` : "or more"}]`;
  };

  return function redraw() {
    const [yaxis, placed] = studyScale(panel);
    const curves = panel.curves.map((curve) => ({
      x: curve.x,
      y: curve.y.map(placed),
      hovertext: curve.y.map(
        (y, n) =>
          `${where(curve, curve.x[n])}${panel.y_label}: ${told(y ?? 0)}` +
          between(curve.low[n], curve.high[n]),
      ),
      mode: "lines+markers",
      line: { color: seriesColour(curve.style), width: 2 },
      marker: { symbol: familyMark(curve)[0], size: 7 },
    }));
    // In a strip with no scale, a lane for each family, so that none reads as a measurement.
    const lanes = censored.map((curve, lane) => ({
      x: curve.censored_x,
      y: curve.censored_x.map(() => lane),
      yaxis: "y2",
      hovertext: curve.censored_x.map((x) => `${where(curve, x)}censored`),
      mode: "markers",
      marker: {
        symbol: "triangle-up-open",
        size: 8,
        color: seriesColour(curve.style),
        line: { width: 1.5 },
      },
    }));
    const xs = extent(panel.curves.flatMap((curve) => curve.x));
    const xaxis = panel.log_x
      ? logAxis(panel.x_label, xs, figure, ticksAcross(plot))
      : axis(panel.x_label);
    const layout = { xaxis, yaxis };
    yaxis.domain = [0, 1];
    if (lanes.length) {
      const foot = 1 - Math.min(0.35, 0.035 * (lanes.length + 1));
      yaxis.domain = [0, foot - 0.03];
      layout.yaxis2 = axis("", {
        domain: [foot, 1],
        range: [lanes.length, -1],
        fixedrange: true,
        showgrid: false,
        tickvals: [(lanes.length - 1) / 2],
        ticktext: ["censored"],
      });
      const strip = { type: "rect", xref: "paper", yref: "paper", x0: 0, x1: 1, y0: foot, y1: 1 };
      layout.shapes = [{ ...strip, layer: "below", fillcolor: themed("page"), line: { width: 0 } }];
    }
    legendOf(plot).replaceChildren(
      ...panel.curves.map((curve) => {
        const text = [curve.family, curve.fit].filter(Boolean).join(": ");
        return legendEntry(familyMark(curve)[1], seriesColour(curve.style), text);
      }),
    );
    const top = yaxis.type === "log" ? 10 ** yaxis.range[1] : 1;
    const intervals = panel.curves.flatMap((curve) => intervalTraces(curve, placed, top));
    const traces = [...intervals, ...curves, ...lanes];
    if (rated.length) addRates(rated, panel.rate_label, traces, layout);
    return draw(plot, traces, layout);
  };
}
