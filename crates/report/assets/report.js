// Draws each figure from the JSON inside it (see src/chart.rs), and works the pickers.
"use strict";

const FONT = "12px system-ui, Arial, sans-serif";
const HEIGHT = 270;
const plots = new Map();

const theme = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
const number = (value) =>
  value == null ? "" : value.toLocaleString("en", { maximumFractionDigits: Math.abs(value) < 1e4 ? 2 : 0 }).replace("-", "−");

/** uPlot's options for one series. Colours end in two hexadecimal digits of opacity. */
function seriesOptions(series, chart) {
  const colour = theme(`colour-${series.colour % 8}`);
  const steps = uPlot.paths.stepped({ align: 1 });
  const dots = { show: true, size: chart.x.length > 60 ? 4 : 7, fill: colour, stroke: theme("card") };
  const byStyle = {
    line: { width: series.colour === 0 ? 3 : 1.5 },
    faint: { width: 1, stroke: theme("soft") + "55", class: "unlisted" },
    steps: { paths: steps },
    area: { paths: steps, fill: colour + "30" },
    points: { paths: () => null, points: { ...dots, stroke: colour } },
    marked: { points: dots },
    band: { width: 0, stroke: colour + (series === chart.series[0] ? "30" : "60"), paths: chart.stepped ? steps : undefined },
  };
  const plain = { label: series.name, stroke: colour, width: 2, points: { show: chart.x.length === 1 } };
  return { ...plain, value: (_, value) => number(value), ...byStyle[series.style] };
}

/** The data columns, series and bands. A stepped plot over periods gets one more x, where the last period ends. */
function layers(chart) {
  const ends = chart.stepped && chart.x_names.length > 0;
  const column = (values) => (ends ? [...values, values.at(-1)] : values);
  const xName = (x) => chart.x_names[Math.min(x, chart.x_names.length - 1)];
  const data = [ends ? [...chart.x, chart.x.length] : chart.x];
  const series = [{ label: chart.x_title, value: (_, x) => (x == null ? "" : (xName(x) ?? number(x))) }];
  const bands = [];
  for (const one of chart.series) {
    const options = seriesOptions(one, chart);
    if (one.style === "band") {
      data.push(column(one.upper));
      series.push({ ...options, class: "unlisted" });
      bands.push({ series: [data.length - 1, data.length], fill: theme("colour-0") + "26" });
      options.value = (_, low, __, at) => (low == null ? "" : `${number(low)} to ${number(column(one.upper)[at])}`);
    }
    data.push(column(one.values));
    series.push(options);
  }
  return { data, series, bands };
}

function axes(chart) {
  const shared = { stroke: theme("soft"), font: FONT, grid: { stroke: theme("rule"), width: 1 }, ticks: { show: false } };
  const numbers = (_, ticks) => ticks.map(number);
  const longest = (texts) => (texts ?? []).reduce((most, text) => Math.max(most, text.length), 3);
  const named = {
    values: (_, ticks) => ticks.map((tick) => chart.x_names[tick] ?? ""),
    incrs: [1, 2, 3, 4, 6, 8, 12, 24, 48, 96, 192, 384, 768, 1536, 3072, 6144, 12288, 36864],
    space: 20 + 8 * longest(chart.x_names),
  };
  const measured = { values: numbers, space: 90, label: chart.x_title, labelFont: FONT, labelSize: 18 };
  const counts = chart.x.length > 1 && chart.x.every((x, at) => x === at + 1);
  if (counts) measured.incrs = [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 5000, 20000];
  return [
    { ...shared, size: 28, ...(chart.x_names.length ? named : measured) },
    { ...shared, values: numbers, size: (_, texts) => 18 + 7.5 * longest(texts) },
  ];
}

/** Draws the upright marks, and the points' names where they do not collide. */
function annotate(plot, chart) {
  const { ctx, bbox } = plot;
  const scale = devicePixelRatio;
  ctx.save();
  Object.assign(ctx, { font: FONT.replace("12", 12 * scale), textAlign: "center", textBaseline: "bottom", lineWidth: scale });
  ctx.fillStyle = ctx.strokeStyle = theme("ink");
  ctx.setLineDash([4 * scale, 4 * scale]);
  for (const [x, name] of chart.marks) {
    const left = plot.valToPos(x, "x", true);
    if (left < bbox.left - 1 || left > bbox.left + bbox.width + 1) continue;
    ctx.beginPath();
    ctx.moveTo(left, bbox.top);
    ctx.lineTo(left, bbox.top + bbox.height);
    ctx.stroke();
    ctx.fillText(name, left, bbox.top - 2 * scale);
  }
  let last = [-Infinity, -Infinity];
  chart.point_names.forEach((name, at) => {
    const place = [plot.valToPos(chart.x[at], "x", true), plot.valToPos(chart.series[0].values[at], "y", true)];
    if (Math.abs(place[0] - last[0]) < 44 * scale && Math.abs(place[1] - last[1]) < 16 * scale) return;
    ctx.fillText(name, place[0], place[1] - 7 * scale);
    last = place;
  });
  ctx.restore();
}

function draw(figure) {
  const chart = JSON.parse(figure.querySelector("script").textContent);
  chart.stepped = chart.series.some(({ style }) => style === "steps" || style === "area");
  const { data, series, bands } = layers(chart);
  const padded = (_, low, high) => (low === high ? [low - 1, high + 1] : [low - (high - low) / 25, high + (high - low) / 25]);
  const fromZero = (_, low, high) => (low === 0 && high === 0 ? [0, 1] : uPlot.rangeNum(Math.min(low, 0), Math.max(high, 0), 0.08, true));
  const x = { time: false, ...((chart.point_names.length || data[0].length === 1) && { range: padded }) };
  // On steps the value under the pointer is that of the step to its left, not of the nearest corner.
  const stepAt = (plot, _, nearest, at) => (chart.stepped && nearest > 0 && plot.data[0][nearest] > at ? nearest - 1 : nearest);
  const options = {
    width: figure.clientWidth,
    height: HEIGHT,
    padding: [18, 36, 0, 0],
    series,
    bands,
    axes: axes(chart),
    scales: { x, y: chart.stepped ? { range: fromZero } : {} },
    cursor: { y: false, dataIdx: stepAt, points: { show: false } },
    legend: { markers: { width: 0, fill: (plot, at) => plot.series[at].stroke(plot, at) } },
    hooks: { draw: [(plot) => annotate(plot, chart)] },
  };
  plots.set(figure, new uPlot(options, data, figure));
}

/** Figures are drawn when first shown, since a page may hold hundreds. */
function drawVisible() {
  for (const figure of document.querySelectorAll(".chart")) {
    if (figure.closest("[hidden]")) continue;
    const plot = plots.get(figure);
    if (!plot) draw(figure);
    else if (plot.width !== figure.clientWidth) plot.setSize({ width: figure.clientWidth, height: HEIGHT });
  }
}

function connect(picker) {
  const [controls, ...views] = picker.children;
  const [select, slider] = controls.querySelectorAll("select, input");
  const show = (wanted) => {
    const chosen = Math.max(0, Math.min(views.length - 1, wanted));
    select.selectedIndex = slider.value = chosen;
    views.forEach((view, at) => (view.hidden = at !== chosen));
    drawVisible();
  };
  select.addEventListener("change", () => show(select.selectedIndex));
  slider.addEventListener("input", () => show(Number(slider.value)));
  for (const button of controls.querySelectorAll("button")) {
    button.addEventListener("click", () => show(select.selectedIndex + Number(button.dataset.move)));
  }
  // A browser may restore the list's choice on reloading.
  addEventListener("pageshow", () => show(select.selectedIndex));
}

document.querySelectorAll(".picker").forEach(connect);
drawVisible();
new ResizeObserver(() => requestAnimationFrame(drawVisible)).observe(document.body);
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => {
  plots.forEach((plot) => plot.destroy());
  plots.clear();
  drawVisible();
});
