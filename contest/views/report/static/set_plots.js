// The plots of one set. Each function prepares its controls and returns a function that draws.
// A time is in microseconds: 0 for an unsolved formula, null for one that was never reached.

const COLOURED_AT_FIRST = 8;
const ANSWERS = [
  { answer: "sat", name: "satisfiable", symbol: "circle", sign: "●" },
  { answer: "unsat", name: "unsatisfiable", symbol: "diamond", sign: "◆" },
  { answer: null, name: "answer not known", symbol: "square", sign: "■" },
];

function cactusCurve(name, times, line) {
  const y = times.filter(Boolean).sort((a, b) => a - b);
  return {
    x: y.map((_, place) => place + 1),
    y,
    hovertext: y.map((time, place) => `${label(name)}<br>${place + 1} solved within ${duration(time)} each`),
    mode: y.length > 1 ? "lines" : "markers", // one point makes no line
    line,
    marker: { color: line.color },
  };
}

function cactusPlot(plot, set) {
  // From the entrant's place to its colour's, for the curves that have a colour.
  const coloured = new Map(set.entrants.slice(0, COLOURED_AT_FIRST).map((_, place) => [place, place]));
  const best = set.formulas.map((_, formula) => {
    const solved = set.entrants.map((entrant) => entrant.microseconds[formula]).filter(Boolean);
    return solved.length ? Math.min(...solved) : 0;
  });
  const buttons = set.entrants.map((entrant, place) => {
    const button = legendEntry("●", "", entrant.name, "button");
    button.addEventListener("click", () => {
      const taken = new Set(coloured.values());
      if (!coloured.delete(place)) coloured.set(place, set.entrants.findIndex((_, n) => !taken.has(n)));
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
      const line = { color: chosen ? seriesColour(colour) : themed("faint"), width: chosen ? 2 : 1, dash };
      buttons[place].setAttribute("aria-pressed", chosen);
      buttons[place].firstChild.style.color = line.color;
      (chosen ? inFront : behind).push(cactusCurve(entrant.name, entrant.microseconds, line));
    });
    const ideal = cactusCurve("virtual best", best, { color: themed("text"), width: 2, dash: "dot" });
    const traces = [...behind, ...inFront, ideal];
    return draw(plot, traces, {
      xaxis: axis("formulas solved", { rangemode: "tozero", dtick: ideal.x.length < 8 ? 1 : undefined }),
      yaxis: logAxis("CPU time for one formula", extent(traces.flatMap((trace) => trace.y)), duration),
    });
  }
  return redraw;
}

function describeDuel(across, up, pairs) {
  const wins = (mine, theirs) =>
    pairs.filter((pair) => pair[mine] && (!pair[theirs] || pair[mine] < pair[theirs])).length;
  return [
    element("bdi", across.name, "name"), ` is faster on ${wins("x", "y")} (above the diagonal), `,
    element("bdi", up.name, "name"), ` on ${wins("y", "x")} (below it), of the ${pairs.length} that both tried.`,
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
      .map((name, n) => ({ name, answer: set.answers[n], x: across.microseconds[n], y: up.microseconds[n] }))
      .filter((pair) => pair.x !== null && pair.y !== null);
    const [low, high] = extent(pairs.flatMap((pair) => [pair.x, pair.y]).filter(Boolean));
    // Unsolved formulas lie on a line of their own, beyond the last tick.
    const anyUnsolved = pairs.some((pair) => !pair.x || !pair.y);
    const edge = anyUnsolved ? high * Math.max(3, (high / low) ** 0.22) : high;
    const timeAxis = (entrant, most) => {
      const made = logAxis(label(entrant.name, 32), [low, high], duration, most);
      if (!anyUnsolved) return made;
      made.range[1] = Math.log10(edge) + 0.2;
      return { ...made, tickvals: [...made.tickvals, edge], ticktext: [...made.ticktext, "un-<br>solved"] };
    };
    const told = (entrant, time) => `${label(entrant.name)}: ${time ? duration(time) : "unsolved"}`;
    const entries = [];
    const traces = ANSWERS.map(({ answer, name, symbol, sign }, place) => {
      const own = pairs.filter((pair) => pair.answer === answer);
      if (own.length) entries.push(legendEntry(sign, seriesColour(place), name));
      return {
        x: own.map((pair) => pair.x || edge),
        y: own.map((pair) => pair.y || edge),
        hovertext: own.map((pair) => [label(pair.name), told(across, pair.x), told(up, pair.y)].join("<br>")),
        mode: "markers",
        marker: { color: seriesColour(place), symbol, size: 7, opacity: 0.7 },
      };
    });
    const guide = (x, y, dash) =>
      ({ x, y, mode: "lines", hoverinfo: "skip", line: { color: themed("muted"), width: 1, dash } });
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

function meanTime(set, entrant, answer) {
  const times = entrant.microseconds.filter((time, n) => time && set.answers[n] === answer);
  const mean = times.length ? times.reduce((sum, time) => sum + time) / times.length : null;
  return { mean, count: times.length };
}

function answersPlot(plot, set) {
  const kinds = ANSWERS.slice(0, 2);
  const everyone = set.entrants
    .map((entrant) => ({ name: entrant.name, times: kinds.map((kind) => meanTime(set, entrant, kind.answer)) }))
    .filter((row) => row.times.some((time) => time.count));
  let rows;
  legendOf(plot).after(folding(everyone.length, (count) => {
    rows = everyone.slice(0, count);
    plot.style.height = `${80 + 24 * count}px`;
    if (plot.data) redraw();
  }));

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
      hovertext: rows.map(({ name: entrant, times }) =>
        `${label(entrant)}<br>${duration(times[kind].mean ?? 0)} over ${times[kind].count} ${name}`),
      mode: "markers",
      marker: { color: seriesColour(kind), symbol, size: 10 },
    }));
    legendOf(plot).replaceChildren(...kinds.map(({ sign, name }, n) => legendEntry(sign, seriesColour(n), name)));
    return draw(plot, [links, ...dots], {
      xaxis: logAxis("mean CPU time", extent(links.x.filter(Boolean)), duration, ticksAcross(plot)),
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
