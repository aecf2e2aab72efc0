// Extras for the bulletin: finding a district, sorting and filtering tables, the warning on an old bulletin,
// the values under the pointer, and the charts that are not pictures. Every number can be read without it.
"use strict";
window.ewarsCharts = {};

(function () {
  const page = document.querySelector(".bulletin");
  if (!page) return;
  const all = (selector, within) => Array.from((within || document).querySelectorAll(selector));
  const plain = (text) => text.normalize("NFD").replace(/[\u0300-\u036f]/g, "").toLowerCase();
  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);

  // Scripts, unlike fetch, also load in a page that was opened from disk.
  const loading = {};
  function load(path) {
    loading[path] = loading[path] || new Promise((onload, onerror) => {
      document.head.append(make("script", { src: page.dataset.root + path, onload, onerror }));
    });
    return loading[path];
  }

  function searchBox(label) {
    const box = make("input", { type: "search", placeholder: label });
    box.setAttribute("aria-label", label);
    return box;
  }

  function finder(place) {
    const box = searchBox(place.dataset.label);
    const list = make("ul", { className: "plain" });
    list.setAttribute("aria-live", "polite");
    place.append(box, list);
    box.addEventListener("input", () => load("districts/find.js").then(() => {
      const typed = plain(box.value.trim());
      const found = !typed ? [] : window.ewarsDistricts
        .filter(([name, , code]) => plain(name).includes(typed) || plain(code) === typed)
        .sort((a, b) => plain(b[0]).startsWith(typed) - plain(a[0]).startsWith(typed));
      list.textContent = "";
      for (const [name, region, , path] of found.slice(0, 12)) {
        const item = make("li");
        item.append(make("a", { href: page.dataset.root + path, textContent: name }), region ? ` · ${region}` : "");
        list.append(item);
      }
      if (typed && !found.length) list.append(make("li", { textContent: place.dataset.nothing }));
    }));
    box.addEventListener("keydown", (event) => {
      if (event.key === "Enter" && list.querySelector("a")) list.querySelector("a").click();
    });
  }

  function sortValue(cell) {
    if (cell.dataset.sort) return Number(cell.dataset.sort);
    const text = cell.textContent.trim();
    const digits = text.split(page.dataset.thousands).join("").replace(",", ".").replace(/[\s%<>≥]/g, "");
    if (text === "–" || text === "") return null;
    return digits !== "" && !isNaN(digits) ? Number(digits) : text;
  }

  function compare(a, b) {
    if (typeof a === "number" && typeof b === "number") return a - b;
    return String(a).localeCompare(String(b), document.documentElement.lang, { numeric: true });
  }

  function sortable(table) {
    const body = table.tBodies[0];
    const heads = Array.from(table.tHead.rows[table.tHead.rows.length - 1].cells);
    heads.forEach((head, column) => {
      const button = make("button", { type: "button" });
      button.append(...head.childNodes);
      head.append(button);
      button.addEventListener("click", () => {
        const now = head.getAttribute("aria-sort");
        const down = now ? now === "ascending" : column > 0;
        heads.forEach((other) => other.removeAttribute("aria-sort"));
        head.setAttribute("aria-sort", down ? "descending" : "ascending");
        const rows = Array.from(body.rows, (row) => [sortValue(row.cells[column]), row]);
        // What is unknown stays at the end, whichever way the column runs.
        rows.sort(([a], [b]) => (a === null) - (b === null) || (down ? compare(b, a) : compare(a, b)));
        rows.forEach(([, row]) => body.append(row));
      });
    });
    if (body.rows.length <= 10) return;
    const box = searchBox(page.dataset.filter);
    table.parentNode.before(box);
    box.addEventListener("input", () => {
      const typed = plain(box.value.trim());
      for (const row of body.rows) row.hidden = !plain(row.textContent).includes(typed);
    });
  }

  const wide = window.matchMedia("(min-width: 45em)");

  function readout(figure) {
    const { left, widths, first, levels, labels, columns } = JSON.parse(figure.dataset.readout);
    const known = columns || JSON.parse(figure.dataset.columns);
    const values = labels.map(([label, name]) => [label, name, known[name]]);
    const language = document.documentElement.lang;
    const [cursor, box] = [make("div", { className: "cursor" }), make("div", { className: "readout" })];
    const said = (name, value) => name === "level" ? levels[value]
      : value.toLocaleString(language, { style: name === "probability" ? "percent" : "decimal" });
    const hide = () => [cursor, box].forEach((part) => part.remove());
    function show(event) {
      const picture = figure.querySelector("img, svg");
      if (!picture) return;
      const frame = picture.getBoundingClientRect();
      const drawn = picture.naturalWidth || picture.viewBox.baseVal.width;
      const [scale, step] = [frame.width / drawn, widths[+(drawn > widths[1])] / values[0][2].length];
      const week = Math.floor(((event.clientX - frame.left) / scale - left) / step);
      if (!(week in values[0][2])) return hide();
      const day = new Date(Date.parse(first) + week * 604800000);
      const lines = values.filter(([, name, own]) => own[week] !== null && !(name === "level" && own[week] < 2))
        .map(([label, name, own]) => `${name === "q95" ? " " : "\n"}${label} ${said(name, own[week])}`);
      box.textContent = day.toLocaleDateString(language, { dateStyle: "medium", timeZone: "UTC" }) + lines.join("");
      const x = (left + (week + 0.5) * step) * scale;
      cursor.style.left = `${x}px`;
      Object.assign(box.style, x < frame.width / 2 ? { left: `${x + 8}px`, right: "" } : { left: "", right: `${frame.width - x + 8}px` });
      figure.append(cursor, box);
    }
    ["pointermove", "pointerdown"].forEach((name) => figure.addEventListener(name, show));
    figure.addEventListener("pointerleave", (event) => event.pointerType === "mouse" && hide());
  }

  async function draw(figure) {
    const path = (wide.matches && figure.dataset.wide) || figure.dataset.chart;
    await load(path);
    const { library, spec, shared } = window.ewarsCharts[path];
    await load(library);
    const columns = Object.entries({ ...shared, ...JSON.parse(figure.dataset.columns) });
    const rows = columns[0][1].map((_, at) => Object.fromEntries(columns.map(([name, values]) => [name, values[at]])));
    const place = make("div");
    await window.vegaEmbed(place, { ...spec, datasets: { ...spec.datasets, rows } }, { actions: false, renderer: "svg", logLevel: 1 });
    figure.textContent = "";
    figure.append(place.querySelector("svg"));
    figure.classList.add("drawn");
  }

  all(".finder").forEach(finder);
  all("[data-readout]").forEach(readout);
  all("table.sortable").forEach(sortable);
  all("[data-old-from]").forEach((notice) => { notice.hidden = Date.now() < Date.parse(notice.dataset.oldFrom); });
  // The drawing library is 300 kB, so it loads only when a chart comes into view. Then all are drawn, for printing.
  const figures = all("figure[data-chart]");
  const watcher = new IntersectionObserver((entries) => {
    if (!entries.some((entry) => entry.isIntersecting)) return;
    watcher.disconnect();
    figures.forEach(draw);
  });
  figures.forEach((figure) => watcher.observe(figure));
})();
