// Draws the report's replay from the data that replay.py has put in the page.
/* global STRIDE, after, networkOf */
"use strict";
(() => {
  const part = name => document.getElementById(`replay-${name}`);
  const data = JSON.parse(part("data").textContent);
  const slider = part("time");
  const canvas = part("map");
  const pen = canvas.getContext("2d");
  const count = data.tracks.length;
  const networkAt = networkOf(data);

  const PLAY_SECONDS = 30;
  const MAX_LABELLED_NODES = 100;
  const MAX_DRAWN_LINKS = 30000;
  const MAX_LISTED_LOSSES = 100;
  // Packets stay on the map for this long.
  const span = Math.max(Math.min(1, data.duration / 10), data.duration / 100);

  function recent(rows, time) {
    const find = moment => after(rows.length, index => rows[index][0], moment);
    return rows.slice(find(time - span), find(time));
  }

  const bounds = [1, 2].map(axis => data.tracks.reduce((range, track) => {
    for (let at = axis; at < track.length; at += STRIDE) {
      range = [Math.min(range[0], track[at]), Math.max(range[1], track[at])];
    }
    return range;
  }, [Infinity, -Infinity]));

  // Sizes the canvas, and returns the function from metres to its pixels.
  function fit() {
    const margin = 20;
    const [wide, high] = bounds.map(([least, most]) => Math.max(most - least, 1));
    const width = canvas.clientWidth;
    const scale = Math.min((width - 2 * margin) / wide, 600 / high);
    const height = Math.round(Math.max(high * scale + 2 * margin, 120));
    canvas.width = width * devicePixelRatio;
    canvas.height = height * devicePixelRatio;
    pen.scale(devicePixelRatio, devicePixelRatio);
    const [middleX, middleY] = bounds.map(([least, most]) => (least + most) / 2);
    return ([x, y]) => [width / 2 + (x - middleX) * scale, height / 2 - (y - middleY) * scale];
  }

  function stroke(lines, pixels, colour, width, dashes = []) {
    Object.assign(pen, {strokeStyle: colour, lineWidth: width});
    pen.setLineDash(dashes);
    // One path of many crossing lines takes far longer than many short ones.
    for (const line of lines) {
      pen.beginPath();
      line.forEach(node => pen.lineTo(...pixels[node]));
      pen.stroke();
    }
    pen.setLineDash([]);
  }

  // An arrowhead points to the end that hears the other.
  function drawArrowheads(links, pixels) {
    for (const [[x, y], [toX, toY]] of links.map(link => link.map(node => pixels[node]))) {
      const angle = Math.atan2(toY - y, toX - x);
      const tip = [x + 0.6 * (toX - x), y + 0.6 * (toY - y)];
      const barb = turn => [tip[0] - 7 * Math.cos(angle + turn), tip[1] - 7 * Math.sin(angle + turn)];
      stroke([[0, 1, 2]], [barb(0.5), tip, barb(-0.5)], "#c9a24d", 1);
    }
  }

  function drawNodes(pixels, off, empty) {
    const isLabelled = count <= MAX_LABELLED_NODES;
    const gateways = new Set(data.gateways);
    Object.assign(pen, {font: "10px sans-serif", textAlign: "center", textBaseline: "middle",
      strokeStyle: "#333", lineWidth: 1});
    pixels.forEach(([x, y], id) => {
      const radius = isLabelled ? 8 : gateways.has(id) ? 5 : 2;
      pen.beginPath();
      if (gateways.has(id)) pen.rect(x - radius, y - radius, 2 * radius, 2 * radius);
      else pen.arc(x, y, radius, 0, 2 * Math.PI);
      pen.fillStyle = empty.has(id) ? data.emptyColour : off.has(id) ? "#999" : "#fff";
      pen.fill();
      pen.stroke();
      pen.fillStyle = "#000";
      if (isLabelled) pen.fillText(id, x, y + 0.5);
    });
  }

  function drawLosses(losses, pixels) {
    for (const [, node, cause] of losses) {
      const [x, y] = pixels[node];
      for (const [colour, width] of [["#000", 4.5], [data.colours[cause], 3]]) {
        stroke([[0, 1], [2, 3]], [[x + 4, y - 16], [x + 14, y - 6], [x + 4, y - 6], [x + 14, y - 16]],
          colour, width);
      }
    }
  }

  function listLosses(losses) {
    part("losses").replaceChildren(...losses.slice(-MAX_LISTED_LOSSES).reverse().map(loss => {
      const [time, node, cause, flow, seq] = loss;
      const item = document.createElement("li");
      const mark = Object.assign(document.createElement("b"), {textContent: "\u2716 "});
      mark.style.color = data.colours[cause];
      item.append(mark, `${time.toFixed(3)} s: ${cause} at node ${node}, packet ${seq} of flow ${flow}`);
      return item;
    }));
  }

  const chosenRun = () => data.runs[part("protocol").selectedIndex];

  function draw() {
    const time = Number(slider.value);
    const run = chosenRun();
    const {places, off, empty, links} = networkAt(time, run);
    const toPixels = fit();
    const pixels = places.map(toPixels);
    const paths = recent(run.paths, time);
    const losses = recent(run.losses, time);
    const remarks = [];
    for (const [kind, colour, dashes] of [["grey", "#e8d3a2", [3, 3]], ["usable", "#b4b4b4", []]]) {
      const isTooMany = links[kind].length > MAX_DRAWN_LINKS;
      if (isTooMany) remarks.push(`The ${kind} links are too many to draw.`);
      else if (part(kind).checked) stroke(links[kind], pixels, colour, 0.7, dashes);
    }
    if (part("grey").checked && links.grey.length <= MAX_DRAWN_LINKS) drawArrowheads(links.oneWay, pixels);
    data.walls.forEach(wall => stroke([[0, 1]], [wall.from, wall.to].map(toPixels), data.wallColour, 3));
    if (part("paths").checked) {
      for (const [wanted, dashes] of [[true, []], [false, [2, 3]]]) {
        const lines = new Map(paths.filter(path => path[1] === wanted).map(
          ([, , nodes]) => [String(nodes), nodes]));
        stroke(lines.values(), pixels, "#0072b2", 2, dashes);
      }
    }
    drawNodes(pixels, off, empty);
    drawLosses(losses, pixels);
    listLosses(losses);

    if (links.oneWay.length > 0) remarks.push(`Grey links heard one way only: ${links.oneWay.length}.`);
    if (empty.size > 0) remarks.push(`Empty batteries: ${empty.size}.`);
    if (run.pathStep > 1) remarks.push(`One path in ${run.pathStep} is shown.`);
    if (run.lossStep > 1) remarks.push(`One loss in ${run.lossStep} is shown.`);
    part("clock").value = `${time.toFixed(2)} s`;
    part("state").textContent = [`Links: ${links.usable.length} usable, ${links.grey.length} grey.`,
      `In the last ${span} s: paths ${paths.length}, losses ${losses.length}.`, ...remarks].join(" ");
    part("next").disabled = run.losses.length === 0;
  }

  let shownAt = null;

  function play(now) {
    if (part("play").textContent === "Play") return;
    const time = Number(slider.value) + (now - (shownAt || now)) / 1000 *
      Math.max(data.duration / PLAY_SECONDS, 1);
    shownAt = now;
    slider.value = time;
    draw();
    if (time >= data.duration) part("play").textContent = "Play";
    requestAnimationFrame(play);
  }

  part("play").addEventListener("click", () => {
    const starts = part("play").textContent === "Play";
    part("play").textContent = starts ? "Pause" : "Play";
    if (starts && Number(slider.value) >= data.duration) slider.value = 0;
    shownAt = null;
    requestAnimationFrame(play);
  });
  part("next").addEventListener("click", () => {
    const {losses} = chosenRun();
    const next = after(losses.length, index => losses[index][0], Number(slider.value));
    slider.value = losses[next % losses.length][0];
    draw();
  });
  document.getElementById("replay").addEventListener("input", draw);
  part("protocol").addEventListener("change", draw);
  addEventListener("resize", draw);
  slider.value = data.duration / 2;
  draw();
})();
