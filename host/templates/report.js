"use strict";
const map = document.getElementById("map");
const menu = document.getElementById("pick");
let picked = "";
let dragged = false;

function highlight(route) {
  picked = route;
  document.body.classList.toggle("picking", route !== "");
  for (const element of document.querySelectorAll("[data-route], [data-sheet]")) {
    element.classList.toggle("picked", (element.dataset.route ?? element.dataset.sheet) === route);
  }
  if (menu) menu.value = route;
}

function pick(route) {
  highlight(route);
  const row = document.querySelector("#gantt .picked");
  if (row) {
    const chart = row.parentElement;
    const offset = row.getBoundingClientRect().top - chart.getBoundingClientRect().top;
    if (offset < row.offsetHeight || offset > chart.clientHeight - row.offsetHeight) {
      chart.scrollTop += offset - chart.clientHeight / 2;
    }
  }
  document.dispatchEvent(new Event("picked"));
}

function toggle(target) {
  const route = target.closest("[data-route]")?.dataset.route;
  if (route || target === map) pick(!route || route === picked ? "" : route);
}

document.addEventListener("click", (event) => {
  if (!dragged) toggle(event.target);
  dragged = false;
});
document.addEventListener("keydown", (event) => {
  if (event.key === "Enter") toggle(event.target);
  if (event.key === "Escape") pick("");
});
menu?.addEventListener("change", () => pick(menu.value));

if (map) {
  const view = map.viewBox.baseVal;
  const unit = () => 1 / (map.getScreenCTM()?.a || 1);
  const scale = document.getElementById("scale");
  const rescale = () => {
    map.style.setProperty("--unit", unit());
    // The longest round length that fits into 120 pixels.
    const pixel = unit() * Number(scale.dataset.length);
    const power = 10 ** Math.floor(Math.log10(120 * pixel));
    const length = Number((power * ([5, 2].find((digit) => digit * power <= 120 * pixel) ?? 1)).toPrecision(1));
    scale.firstChild.style.width = `${length / pixel}px`;
    scale.lastChild.textContent = !("metres" in scale.dataset) ? length : length < 1000 ? `${length} m` : `${length / 1000} km`;
  };
  const zoom = (factor, x = view.x + view.width / 2, y = view.y + view.height / 2) => {
    const box = [x + (view.x - x) * factor, y + (view.y - y) * factor, view.width * factor, view.height * factor];
    map.setAttribute("viewBox", box.join(" "));
    rescale();
  };
  map.addEventListener("wheel", (event) => {
    event.preventDefault();
    const at = new DOMPoint(event.clientX, event.clientY).matrixTransform(map.getScreenCTM().inverse());
    zoom(event.deltaY > 0 ? 1.25 : 0.8, at.x, at.y);
  }, { passive: false });
  map.addEventListener("pointermove", (event) => {
    if (event.buttons !== 1) return;
    dragged ||= Math.abs(event.movementX) + Math.abs(event.movementY) > 2;
    view.x -= event.movementX * unit();
    view.y -= event.movementY * unit();
  });
  for (const button of document.querySelectorAll("[data-zoom]")) {
    button.addEventListener("click", () => zoom(Number(button.dataset.zoom)));
  }
  document.getElementById("fit").addEventListener("click", () => {
    map.setAttribute("viewBox", map.dataset.whole);
    rescale();
  });
  addEventListener("resize", rescale);
  addEventListener("renewed", rescale);
  rescale();
}
