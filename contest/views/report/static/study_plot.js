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
  const values = panel.curves.flatMap((curve) => curve.y).filter((y) => y !== null);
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

function studyPlot(plot, panel) {
  const markOf = (curve) => FAMILY_MARKS[curve.style % FAMILY_MARKS.length];
  const where = (curve, x) => `${label(curve.family)}<br>${panel.x_label}: ${x}<br>`;
  const told = (y) => (panel.is_share ? `${figure(100 * y)}%` : figure(y));
  const censored = panel.curves.filter((curve) => curve.censored_x.length);

  return function redraw() {
    const [yaxis, placed] = studyScale(panel);
    const curves = panel.curves.map((curve) => ({
      x: curve.x,
      y: curve.y.map(placed),
      hovertext: curve.y.map(
        (y, n) => `${where(curve, curve.x[n])}${panel.y_label}: ${told(y ?? 0)}`,
      ),
      mode: "lines+markers",
      line: { color: seriesColour(curve.style), width: 2 },
      marker: { symbol: markOf(curve)[0], size: 7 },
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
        return legendEntry(markOf(curve)[1], seriesColour(curve.style), text);
      }),
    );
    return draw(plot, [...curves, ...lanes], layout);
  };
}
