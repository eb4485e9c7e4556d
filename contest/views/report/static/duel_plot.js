// Two entrants of the reader's choice, formula by formula.

function describeDuel(across, up, pairs) {
  const wins = (mine, theirs) =>
    pairs.filter((pair) => pair[mine] && (!pair[theirs] || pair[mine] < pair[theirs])).length;
  return [
    element("bdi", across.name, "name"),
    ` is faster on ${wins("x", "y")} (above the diagonal), `,
    element("bdi", up.name, "name"),
    ` on ${wins("y", "x")} (below it), of the ${pairs.length} that both tried.`,
  ];
}

function duelPlot(plot, set) {
  const pickers = [...plot.parentElement.querySelectorAll("select")];
  pickers.forEach((picker, chosen) => {
    picker.append(...set.entrants.map((entrant) => element("option", entrant.name)));
    picker.selectedIndex = chosen;
    picker.addEventListener("change", redraw);
  });

  function redraw() {
    const [across, up] = pickers.map((picker) => set.entrants[picker.selectedIndex]);
    const pairs = set.formulas
      .map((name, n) => ({
        name,
        answer: set.answers[n],
        x: across.microseconds[n],
        y: up.microseconds[n],
      }))
      .filter((pair) => pair.x !== null && pair.y !== null);
    const [low, high] = extent(pairs.flatMap((pair) => [pair.x, pair.y]).filter(Boolean));
    // Unsolved formulas lie on a line of their own, beyond the last tick.
    const anyUnsolved = pairs.some((pair) => !pair.x || !pair.y);
    const edge = anyUnsolved ? high * Math.max(3, (high / low) ** 0.22) : high;
    const timeAxis = (entrant, most) => {
      const made = logAxis(label(entrant.name, 32), [low, high], duration, most);
      if (!anyUnsolved) return made;
      made.range[1] = Math.log10(edge) + 0.2;
      return {
        ...made,
        tickvals: [...made.tickvals, edge],
        ticktext: [...made.ticktext, "un-<br>solved"],
      };
    };
    const told = (entrant, time) => `${label(entrant.name)}: ${time ? duration(time) : "unsolved"}`;
    const entries = [];
    const traces = ANSWERS.map(({ answer, name, symbol, sign }, place) => {
      const own = pairs.filter((pair) => pair.answer === answer);
      if (own.length) entries.push(legendEntry(sign, seriesColour(place), name));
      return {
        x: own.map((pair) => pair.x || edge),
        y: own.map((pair) => pair.y || edge),
        hovertext: own.map((pair) =>
          [label(pair.name), told(across, pair.x), told(up, pair.y)].join("<br>"),
        ),
        mode: "markers",
        marker: { color: seriesColour(place), symbol, size: 7, opacity: 0.7 },
      };
    });
    const guide = (x, y, dash) => ({
      x,
      y,
      mode: "lines",
      hoverinfo: "skip",
      line: { color: themed("muted"), width: 1, dash },
    });
    const [start, end] = [low / 2, anyUnsolved ? edge : 2 * high];
    const guides = [guide([start, end], [start, end], "solid")];
    if (anyUnsolved) guides.push(guide([start, edge, edge], [edge, edge, start], "dot"));
    legendOf(plot).replaceChildren(...entries);
    plot.parentElement.querySelector(".tally").replaceChildren(...describeDuel(across, up, pairs));
    return draw(plot, [...guides, ...traces], {
      xaxis: timeAxis(across, ticksAcross(plot)),
      yaxis: timeAxis(up, 8),
    });
  }
  return redraw;
}
