// Added to a page by the browser test: visits every view as a user would, and reports what it saw.
(async () => {
  const seen = { plots: 0, blank: 0, wrong_view: 0, errors: window.errors, hacked: Boolean(window.hacked) };
  const visited = new Set();
  const coloured = (canvas) => {
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    let count = 0;
    // Axes and grid lines are grey, so only a series has channels this far apart.
    for (let at = 0; at < data.length; at += 4) count += data[at + 3] > 100 && Math.abs(data[at] - data[at + 2]) > 70;
    return count;
  };
  const look = async () => {
    await new Promise((resolve) => setTimeout(resolve));
    for (const figure of document.querySelectorAll(".chart")) {
      if (figure.closest("[hidden]") || visited.has(figure)) continue;
      visited.add(figure);
      seen.plots += 1;
      const canvas = figure.querySelector("canvas");
      seen.blank += !canvas || coloured(canvas) < 10;
    }
  };
  await look();
  for (const picker of document.querySelectorAll(".picker")) {
    const [controls, ...views] = picker.children;
    const select = controls.querySelector("select");
    select.selectedIndex = 0;
    select.dispatchEvent(new Event("change"));
    for (const view of views) {
      await look();
      seen.wrong_view += view.hidden || views.filter((other) => !other.hidden).length !== 1;
      controls.querySelector("[aria-label=Next]").click();
    }
  }
  document.body.textContent = `SEEN${JSON.stringify(seen)}SEEN`;
})();
