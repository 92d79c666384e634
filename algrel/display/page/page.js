"use strict";
// The live part of a report. It folds the diagram that algrel sent, and builds nothing itself.
// A component is known by its place, and its states rise from 0, the worst.
(() => {
  /**
   * @typedef {{place: number, thresholds: number[], children: number[][]}} Layer
   *   Branch b serves the states from thresholds[b] up, and leads node i to children[b][i].
   * @typedef {{layers: Layer[], root: number, size: number}} Diagram
   *   Node 0 has failed and node 1 works. The others follow, layer by layer from the bottom.
   * @typedef {{place: number, least: number, inputs: number[]}} Gate
   *   It works if its component's state, or with no place the count of working inputs, is `least`.
   * @typedef {number[][]} Masses For each component, the probability of each state.
   * @typedef {object} Data
   * @property {number[]} tops
   * @property {boolean} countsDown Whether the reader numbers states from the best.
   * @property {(number[] | null)[]} masses
   * @property {Diagram | null} diagram
   * @property {{gates: Gate[], top: number} | null} logic
   * @property {[number, number][]} steps For each row of the importances, a place and a state.
   * @property {{times: number[], masses: Masses[]} | null} times
   * @property {[number, number][]} intervals What each truncation leaves of the unreliability.
   */

  const LOST = 1e-5; // a difference this much smaller than its terms is found in another way
  const MOST_PAIRS = 300000;
  const MOST_FIGURES = 4; // states, whose masses fit in a component's box
  const NUMBER = /^(\d*)[.,]?(\d*)(?:e([-+]?\d{1,3}))?\s*(%?)$/i;

  /** @param {string} id */
  const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
  /** @param {string} selector */
  const all = (selector) => /** @type {HTMLElement[]} */ ([...document.querySelectorAll(selector)]);
  /** @param {number[]} terms */
  const sum = (terms) => terms.reduce((a, b) => a + b, 0);
  /** @param {HTMLElement} element */
  const placeOf = (element) => Number(element.dataset.place);

  /** @type {Data} */
  const data = JSON.parse(byId("data").textContent ?? "");

  // The arithmetic

  /** @param {Layer} layer @param {Masses} masses */
  function weightsOf({ place, thresholds }, masses) {
    return thresholds.map((start, b) => sum(masses[place].slice(start, thresholds[b + 1])));
  }

  /**
   * Each node's probability of ending at `end`. Nothing is subtracted, so tiny ones keep their digits.
   * @param {Diagram} diagram @param {Masses} masses @param {number} end
   */
  function fold(diagram, masses, end) {
    const values = new Float64Array(diagram.size);
    values[end] = 1;
    let first = 2;
    for (const layer of diagram.layers) {
      weightsOf(layer, masses).forEach((weight, b) => {
        layer.children[b].forEach((child, i) => (values[first + i] += weight * values[child]));
      });
      first += layer.children[0].length;
    }
    return values;
  }

  /**
   * A function for the probability that one node fails while a better one works.
   * It gives NaN if that is too much work.
   * @param {Diagram} diagram @param {Masses} masses
   * @param {Float64Array} failing @param {Float64Array} working
   */
  function differences(diagram, masses, failing, working) {
    const firsts = [2];
    for (const layer of diagram.layers) firsts.push(firsts[firsts.length - 1] + layer.children[0].length);
    const weights = diagram.layers.map((layer) => weightsOf(layer, masses));
    /** @type {Map<number, number>} */
    const known = new Map();
    /** @param {number} low @param {number} high @param {number} depth @returns {number} */
    function between(low, high, depth) {
      if (low === high) return 0;
      const terms = Math.min(failing[low], working[high]);
      const gap = terms === failing[low] ? terms - failing[high] : terms - working[low];
      if (gap >= terms * LOST) return gap;
      const key = low * diagram.size + high;
      if (!known.has(key) && known.size < MOST_PAIRS) {
        while (Math.max(low, high) < firsts[depth]) depth -= 1;
        const parts = diagram.layers[depth].children.map((row, b) => {
          const [a, c] = [low, high].map((x) => (x < firsts[depth] ? x : row[x - firsts[depth]]));
          return weights[depth][b] && weights[depth][b] * between(a, c, depth);
        });
        known.set(key, sum(parts));
      }
      return known.get(key) ?? NaN;
    }
    return between;
  }

  /**
   * Birnbaum's importance of each step, by place and state, from one pass down.
   * @param {Diagram} diagram @param {Masses} masses
   * @param {Float64Array} failing @param {Float64Array} working
   */
  function slopesOf(diagram, masses, failing, working) {
    const slopes = data.tops.map((top) => new Float64Array(top + 1));
    const reach = new Float64Array(diagram.size);
    const between = differences(diagram, masses, failing, working);
    reach[diagram.root] = 1;
    let first = diagram.size;
    for (let depth = diagram.layers.length - 1; depth >= 0; depth -= 1) {
      const layer = diagram.layers[depth];
      first -= layer.children[0].length;
      weightsOf(layer, masses).forEach((weight, b) => {
        layer.children[b].forEach((child, i) => {
          const here = reach[first + i];
          reach[child] += weight * here;
          if (b && here) {
            slopes[layer.place][layer.thresholds[b]] += here * between(layer.children[b - 1][i], child, depth);
          }
        });
      });
    }
    return slopes;
  }

  /** @param {number} place @param {number} state */
  function surely(place, state) {
    return Array.from({ length: data.tops[place] + 1 }, (_, k) => Number(k === state));
  }

  /**
   * The four measures of each row of the table.
   * @param {Diagram} diagram @param {Masses} masses
   * @param {Float64Array} failing @param {Float64Array} working
   */
  function importances(diagram, masses, failing, working) {
    const slopes = slopesOf(diagram, masses, failing, working);
    const risk = failing[diagram.root];
    /** The unreliability is linear in a component's tails. @param {number} place @param {number} state */
    function heldAt(place, state) {
      let held = risk;
      slopes[place].forEach((slope, k) => {
        held += slope * (k > state ? sum(masses[place].slice(k)) : -sum(masses[place].slice(0, k)));
      });
      if (held >= risk * LOST) return held;
      const changed = masses.map((row, i) => (i === place ? surely(place, state) : row));
      return fold(diagram, changed, 0)[diagram.root];
    }
    return data.steps.map(([place, k]) => {
      const slope = slopes[place][k];
      const criticality = (slope * sum(masses[place].slice(0, k))) / risk;
      return [slope, criticality, heldAt(place, k - 1) / risk, risk / heldAt(place, k)];
    });
  }

  /** Whether each gate works. @param {Gate[]} gates @param {number[]} states */
  function outcomes(gates, states) {
    /** @type {boolean[]} */
    const works = [];
    for (const { place, least, inputs } of gates) {
      works.push((place < 0 ? inputs.filter((i) => works[i]).length : states[place]) >= least);
    }
    return works;
  }

  // Numbers as text

  /** To so many significant digits. @param {number} x @param {number} digits */
  function written(x, digits) {
    if (!Number.isFinite(x)) return Number.isNaN(x) ? "" : "inf";
    const rounded = Number(x.toPrecision(digits));
    return rounded && (rounded < 1e-5 || rounded >= 1e6) ? rounded.toExponential() : String(rounded);
  }

  /**
   * The masses that were typed, and then the rest, which is taken from the decimals themselves.
   * It is null if they are no probabilities.
   * @param {string[]} texts
   */
  function typedMasses(texts) {
    const PLACES = 400;
    const amounts = [];
    for (const text of texts) {
      const [, whole, part, power, percent] = NUMBER.exec(text.trim()) ?? [];
      if (!whole && !part) return null;
      const shift = PLACES + Number(power ?? 0) - part.length - (percent ? 2 : 0);
      if (shift < 0) return null;
      amounts.push(BigInt(whole + part) * 10n ** BigInt(shift));
    }
    const rest = amounts.reduce((a, b) => a - b, 10n ** BigInt(PLACES));
    return rest < 0 ? null : [...amounts, rest].map((x) => Number(`${x}e-${PLACES}`));
  }

  // What the reader has changed

  /** @type {HTMLInputElement[][]} */
  const fields = data.tops.map(() => []);
  for (const field of all("#inputs input")) fields[placeOf(field)].push(/** @type {HTMLInputElement} */ (field));
  /** The masses of edited components; null while what is typed is no probability. */
  const edits = /** @type {Map<number, number[] | null>} */ (new Map());
  /** The states of the components that were clicked. */
  const held = /** @type {Map<number, number>} */ (new Map());

  const switches = all(".fail");
  const rows = all("#importances tbody tr");
  const figures = all("svg text[data-place]");
  const following = [byId("unreliability"), byId("reliability"), ...figures, ...all("#importances td")];
  const reported = new Map(following.map((element) => [element, element.textContent]));

  /** @param {number} place */
  const nameOf = (place) => switches[place]?.textContent ?? `component ${place + 1}`;
  /** @param {number} place */
  const massesOf = (place) => (edits.has(place) ? edits.get(place) : data.masses[place]);

  /** @param {number} place @param {number[]} masses */
  function setMasses(place, masses) {
    const own = data.masses[place];
    const isSame = own && masses.every((mass, k) => Math.abs(mass - own[k]) <= 1e-14 * mass);
    if (isSame) edits.delete(place);
    else edits.set(place, masses);
    fields[place].forEach((field, k) => (field.value = isSame ? field.defaultValue : written(masses[k], 12)));
  }

  /** Each click takes a component one state lower, and then lets it go. @param {number} place */
  function lower(place) {
    const state = (held.get(place) ?? data.tops[place]) - 1;
    if (state < 0) held.delete(place);
    else held.set(place, state);
    show();
  }

  function reset() {
    edits.clear();
    held.clear();
    for (const field of all("#inputs input, #common, #time")) {
      const input = /** @type {HTMLInputElement} */ (field);
      input.value = input.defaultValue;
    }
    for (const output of all("#common-value, #time-value")) output.textContent = "";
    show();
  }

  // Showing it

  function show() {
    const isEdited = edits.size + held.size > 0;
    document.body.classList.toggle("edited", isEdited);
    byId("edited").hidden = !isEdited;
    for (const [element, text] of reported) element.textContent = text;
    fields.forEach((own, place) => {
      for (const field of own) {
        field.classList.toggle("edited", edits.has(place));
        field.setAttribute("aria-invalid", String(edits.get(place) === null));
      }
    });
    for (const figure of figures) {
      const masses = edits.get(placeOf(figure));
      figure.classList.toggle("edited", Boolean(masses));
      if (!masses || masses.length > MOST_FIGURES) continue;
      const shown = masses.length === 2 ? [masses[0]] : data.countsDown ? [...masses].reverse() : masses;
      figure.textContent = shown.map((mass) => written(mass, 3)).join("/");
    }
    const sentences = [showFailures(), isEdited ? showValues() : ""];
    byId("status").textContent = sentences.join(" ").trim();
  }

  /** It gives a sentence on what that does to the system. */
  function showFailures() {
    const states = data.tops.map((top, place) => held.get(place) ?? top);
    const works = data.logic ? outcomes(data.logic.gates, states) : [];
    for (const part of all("svg :is(polygon, polyline):is([data-node], [data-place])")) {
      const { node } = part.dataset;
      const hasFailed = node ? !works[Number(node)] : states[placeOf(part)] < data.tops[placeOf(part)];
      part.classList.toggle("failed", held.size > 0 && hasFailed);
    }
    for (const button of all("[aria-pressed]")) {
      const square = button.dataset.states;
      const isHeld = square ? held.size === states.length && square === states.join() : held.has(placeOf(button));
      button.setAttribute("aria-pressed", String(isHeld));
    }
    let isUp = works[data.logic?.top ?? 0];
    if (data.diagram && held.size) {
      isUp = fold(data.diagram, states.map((state, place) => surely(place, state)), 1)[data.diagram.root] > 0;
    }
    byId("status").classList.toggle("failed", held.size > 0 && !isUp);
    if (!held.size) return "";
    const told = [...held].slice(0, 4).map(([place, state]) => {
      if (data.tops[place] === 1) return `${nameOf(place)} ${state ? "working" : "failed"}`;
      return `${nameOf(place)} in state ${data.countsDown ? data.tops[place] - state : state}`;
    });
    if (held.size > told.length) told.push(`${held.size - told.length} more`);
    const others = held.size < states.length ? ", and the rest at their best" : "";
    return `With ${told.join(", ")}${others}, the system ${isUp ? "works" : "fails"}.`;
  }

  /** It gives a sentence on what they are, or on why there are none. */
  function showValues() {
    const masses = data.tops.map((_, place) => {
      const state = held.get(place);
      return state === undefined ? (massesOf(place) ?? []) : surely(place, state);
    });
    const lacking = masses.findIndex((row) => !row.length);
    const { diagram } = data;
    let values = [NaN, NaN];
    let measures = data.steps.map(() => [NaN, NaN, NaN, NaN]);
    if (diagram && lacking < 0) {
      const [failing, working] = [0, 1].map((end) => fold(diagram, masses, end));
      values = [failing[diagram.root], working[diagram.root]];
      measures = importances(diagram, masses, failing, working);
    }
    const [bad, good] = values.map((x) => written(x, 12) || "unknown");
    byId("unreliability").textContent = bad;
    byId("reliability").textContent = good === "1" && values[0] ? `1 - ${bad}` : good;
    for (const row of rows) {
      measures[Number(row.dataset.row)].forEach((x, i) => (row.children[i + 1].textContent = written(x, 4)));
    }
    if (!diagram) return "This page has no diagram to find the probabilities with.";
    if (lacking >= 0) return `For a value, ${nameOf(lacking)} needs probabilities as decimals, such as 0.01 or 1e-6, that add up to 1 or less.`;
    return held.size && held.size < masses.length ? "The values take the clicked states as given." : "";
  }

  /** @param {number} order */
  function showOrder(order) {
    const [low, high] = data.intervals[order - 1];
    const [from, to] = data.intervals[0];
    const percent = (/** @type {number} */ x) => `${(100 * x) / (to - from || 1)}%`;
    Object.assign(byId("interval").style, { left: percent(low - from), width: percent(high - low) });
    all("#bounds tbody tr").forEach((row, i) => {
      row.className = i === order - 1 ? "current" : i < order ? "" : "later";
      const [least, most] = [...row.children].slice(-2).map((cell) => cell.textContent);
      if (i === order - 1) byId("order-value").textContent = `${order}: from ${least} to ${most}`;
    });
  }

  /** Numbers sort as numbers, and empty cells come last. @param {HTMLTableCellElement} heading */
  function sortBy(heading) {
    const table = /** @type {HTMLTableElement} */ (heading.closest("table"));
    const sign = heading.ariaSort === "ascending" ? -1 : 1;
    for (const other of table.rows[0].cells) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    const { compare } = new Intl.Collator("en", { numeric: true });
    const keyed = [...table.tBodies[0].rows].map((row) => {
      const cell = row.cells[heading.cellIndex];
      const text = cell.querySelector("input")?.value ?? cell.textContent ?? "";
      return { row, text, number: text === "inf" ? Infinity : Number(text) };
    });
    const areNumbers = keyed.every(({ number }) => !Number.isNaN(number));
    keyed.sort((a, b) => {
      if (!a.text || !b.text) return Number(!a.text) - Number(!b.text);
      return sign * (areNumbers ? a.number - b.number || 0 : compare(a.text, b.text));
    });
    table.tBodies[0].append(...keyed.map(({ row }) => row));
  }

  // Wiring

  /** @param {string} id @param {(position: number) => string | void} moved */
  function onSlide(id, moved) {
    const slider = /** @type {HTMLInputElement | null} */ (byId(id));
    slider?.addEventListener("input", () => {
      const text = moved(Number(slider.value));
      if (!text) return;
      for (const output of all("#common-value, #time-value")) output.textContent = "";
      byId(`${id}-value`).textContent = slider.ariaValueText = text;
      show();
    });
  }

  // Ten steps make a factor of ten in the probability of failure, or below the middle, of working.
  onSlide("common", (position) => {
    const small = Number((position > 2 ? 10 ** (-position / 10) : 0.5 * 10 ** ((position - 3) / 10)).toPrecision(2));
    const masses = position > 2 ? [small, 1 - small] : [1 - small, small];
    data.tops.forEach((top, place) => top === 1 && setMasses(place, masses));
    return `p = ${masses[0] < 1e-6 ? `1 - ${written(masses[0], 2)}` : written(masses[1], 9)}`;
  });
  onSlide("time", (position) => {
    data.times?.masses[position].forEach((masses, place) => setMasses(place, masses));
    return `t = ${data.times?.times[position]}`;
  });
  onSlide("order", showOrder);
  if (data.intervals.length) showOrder(1);

  fields.forEach((own, place) => {
    for (const field of data.diagram ? own : []) {
      field.readOnly = false;
      field.addEventListener("input", () => {
        if (own.every((x) => x.value === x.defaultValue)) edits.delete(place);
        else edits.set(place, typedMasses(own.map((x) => x.value)));
        show();
      });
    }
  });

  const clickable = data.diagram || data.logic ? all(".fail, svg :is(polygon, polyline)[data-place]") : [];
  for (const part of clickable) {
    part.removeAttribute("disabled");
    part.addEventListener("click", () => lower(placeOf(part)));
    if (part.tagName !== "polyline") part.setAttribute("aria-pressed", "false");
    if (part.tagName !== "polygon") continue;
    part.tabIndex = 0;
    part.setAttribute("role", "button");
    part.setAttribute("aria-label", `Fail ${nameOf(placeOf(part))}`);
    part.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" && event.key !== " ") return;
      event.preventDefault();
      lower(placeOf(part));
    });
  }

  for (const square of all("[data-states]")) {
    square.setAttribute("aria-pressed", "false");
    square.addEventListener("click", () => {
      const states = square.ariaPressed === "true" ? [] : (square.dataset.states ?? "").split(",");
      held.clear();
      states.forEach((state, place) => held.set(place, Number(state)));
      show();
    });
  }

  // In a notebook's frame, a plain link would load the notebook's own address.
  for (const link of all("svg a")) {
    link.addEventListener("click", (event) => {
      event.preventDefault();
      byId((link.getAttribute("href") ?? "").slice(1)).scrollIntoView();
    });
  }

  for (const heading of all(".sorts thead th")) {
    const button = document.createElement("button");
    button.append(...heading.childNodes);
    button.addEventListener("click", () => sortBy(/** @type {HTMLTableCellElement} */ (heading)));
    heading.append(button);
  }

  byId("reset").addEventListener("click", reset);
  document.body.classList.add("alive");
})();
