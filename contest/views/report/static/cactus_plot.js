// Every entrant's solved formulas, sorted by time.

const COLOURED_AT_FIRST = 8;

function cactusCurve(name, times, line) {
  const y = times.filter(Boolean).sort((a, b) => a - b);
  return {
    x: y.map((_, place) => place + 1),
    y,
    hovertext: y.map(
      (time, place) => `${label(name)}<br>${place + 1} solved within ${duration(time)} each`,
    ),
    mode: y.length > 1 ? "lines" : "markers", // one point makes no line
    line,
    marker: { color: line.color },
  };
}

function cactusPlot(plot, set) {
  // From the entrant's place to its colour's, for the curves that have a colour.
  const coloured = new Map(
    set.entrants.slice(0, COLOURED_AT_FIRST).map((_, place) => [place, place]),
  );
  const best = set.formulas.map((_, formula) => {
    const solved = set.entrants.map((entrant) => entrant.microseconds[formula]).filter(Boolean);
    return solved.length ? Math.min(...solved) : 0;
  });
  const buttons = set.entrants.map((entrant, place) => {
    const button = legendEntry("●", "", entrant.name, "button");
    button.addEventListener("click", () => {
      const taken = new Set(coloured.values());
      if (!coloured.delete(place))
        coloured.set(
          place,
          set.entrants.findIndex((_, n) => !taken.has(n)),
        );
      redraw();
    });
    return button;
  });
  const more = folding(buttons.length, (count) => showFirst(buttons, count));
  legendOf(plot).append(legendEntry("┅", "var(--text)", "virtual best"), ...buttons, more);

  function redraw() {
    const [behind, inFront] = [[], []];
    set.entrants.forEach((entrant, place) => {
      const colour = coloured.get(place);
      const chosen = colour !== undefined;
      const dash = colour >= COLOURED_AT_FIRST ? "dash" : "solid"; // the colours have come round
      const line = {
        color: chosen ? seriesColour(colour) : themed("faint"),
        width: chosen ? 2 : 1,
        dash,
      };
      buttons[place].setAttribute("aria-pressed", chosen);
      buttons[place].firstChild.style.color = line.color;
      (chosen ? inFront : behind).push(cactusCurve(entrant.name, entrant.microseconds, line));
    });
    const ideal = cactusCurve("virtual best", best, {
      color: themed("text"),
      width: 2,
      dash: "dot",
    });
    const traces = [...behind, ...inFront, ideal];
    return draw(plot, traces, {
      xaxis: axis("formulas solved", {
        rangemode: "tozero",
        dtick: ideal.x.length < 8 ? 1 : undefined,
      }),
      yaxis: logAxis(
        "CPU time for one formula",
        extent(traces.flatMap((trace) => trace.y)),
        duration,
      ),
    });
  }
  return redraw;
}
