// Each entrant's mean time on satisfiable and on unsatisfiable formulas.

function meanTime(set, entrant, answer) {
  const times = entrant.microseconds.filter((time, n) => time && set.answers[n] === answer);
  const mean = times.length ? times.reduce((sum, time) => sum + time) / times.length : null;
  return { mean, count: times.length };
}

function answersPlot(plot, set) {
  const kinds = ANSWERS.slice(0, 2);
  const everyone = set.entrants
    .map((entrant) => ({
      name: entrant.name,
      times: kinds.map((kind) => meanTime(set, entrant, kind.answer)),
    }))
    .filter((row) => row.times.some((time) => time.count));
  let rows;
  legendOf(plot).after(
    folding(everyone.length, (count) => {
      rows = everyone.slice(0, count);
      plot.style.height = `${80 + 24 * count}px`;
      if (plot.data) redraw();
    }),
  );

  function redraw() {
    const places = rows.map((_, place) => place);
    const links = {
      x: rows.flatMap((row) => [...row.times.map((time) => time.mean), null]),
      y: places.flatMap((place) => [place, place, null]),
      mode: "lines",
      hoverinfo: "skip",
      line: { color: themed("faint"), width: 3 },
    };
    const dots = kinds.map(({ name, symbol }, kind) => ({
      x: rows.map((row) => row.times[kind].mean),
      y: places,
      hovertext: rows.map(
        ({ name: entrant, times }) =>
          `${label(entrant)}<br>${duration(times[kind].mean ?? 0)} over ${times[kind].count} ${name}`,
      ),
      mode: "markers",
      marker: { color: seriesColour(kind), symbol, size: 10 },
    }));
    legendOf(plot).replaceChildren(
      ...kinds.map(({ sign, name }, n) => legendEntry(sign, seriesColour(n), name)),
    );
    return draw(plot, [links, ...dots], {
      xaxis: logAxis(
        "mean CPU time",
        extent(links.x.filter(Boolean)),
        duration,
        ticksAcross(plot, 0.7),
      ),
      yaxis: axis("", {
        range: [rows.length - 0.5, -0.5],
        tickvals: places,
        ticktext: rows.map((row) => label(row.name, Math.floor(plot.clientWidth / 22))),
        ticklabelstandoff: 6,
        fixedrange: true,
      }),
    });
  }
  return redraw;
}
