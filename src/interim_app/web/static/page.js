// Conveniences only: every page also works without this script.
"use strict";

const PROGRESS_DELAY_MS = 400;
const SLOW_SECONDS = 5;
const DOUBLE_CLICK_MS = 600;
const DOUBLE_CLICK_PIXELS = 4;
const TYPED_INTO = "input:not([type=hidden], [type=search], [type=checkbox], [type=radio])";
const shownAt = performance.now();
const progress = document.getElementById("progress");
let leaving = false;
let unsaved = document.querySelector("[data-unsaved]") !== null;
let timers = [];

function showProgress(label) {
  const start = Date.now();
  const tick = () => {
    const seconds = Math.floor((Date.now() - start) / 1000);
    progress.querySelector(".clock").textContent = seconds ? `${seconds} s` : "";
    progress.querySelector(".slow").hidden = seconds < SLOW_SECONDS;
  };
  const show = () => {
    progress.querySelector(".label").textContent = `${label || "Working"}…`;
    progress.hidden = false;
    tick();
  };
  timers.push(setTimeout(show, PROGRESS_DELAY_MS), setInterval(tick, 1000));
}

function stopProgress() {
  timers.forEach(clearTimeout);
  timers = [];
  leaving = false;
  progress.hidden = true;
}

// The server would refuse too, but only after the whole file had been sent.
function withinLimit(input) {
  const megabytes = Number(document.body.dataset.uploadMegabytes);
  const size = [...input.files].reduce((sum, file) => sum + file.size, 0);
  const note = input.closest(".drop").querySelector(".too-large");
  note.hidden = size <= megabytes * 2 ** 20;
  if (!note.hidden) input.value = "";
  return note.hidden;
}

// The second half of a double click may arrive after the first has loaded another page.
function isSecondClick(event) {
  const first = JSON.parse(sessionStorage.getItem("click"));
  if (!first || first.page === performance.timeOrigin) return false;
  const moved = Math.hypot(event.clientX - first.x, event.clientY - first.y);
  const isSoon = event.detail > 1 || performance.now() - shownAt < DOUBLE_CLICK_MS;
  return isSoon && moved <= DOUBLE_CLICK_PIXELS;
}

function filterClick(event) {
  if (event.detail === 0) return; // from the keyboard
  if (isSecondClick(event)) {
    event.preventDefault();
    event.stopPropagation();
  } else {
    const click = { x: event.clientX, y: event.clientY, page: performance.timeOrigin };
    sessionStorage.setItem("click", JSON.stringify(click));
  }
}
window.addEventListener("click", filterClick, { capture: true });

// Enter would press the form's first button. It goes to the next box instead, as in a spreadsheet.
document.addEventListener("keydown", (event) => {
  const { key, target } = event;
  if (key !== "Enter" || !target.matches(".entries input:not([type=search])")) return;
  event.preventDefault();
  const boxes = [...target.form.querySelectorAll(TYPED_INTO)].filter((box) => box.offsetParent);
  if (boxes.includes(target)) boxes[boxes.indexOf(target) + 1]?.focus();
});

document.addEventListener("submit", (event) => {
  if (leaving) return event.preventDefault();
  // Another form of the page would leave her entries behind, so the browser asks first.
  if (unsaved && !event.target.matches(".entries")) return;
  leaving = true;
  showProgress(event.submitter?.dataset.working || event.target.dataset.working);
});

document.addEventListener("input", (event) => {
  if (event.target.closest(".entries") && event.target.type !== "search") unsaved = true;
});

document.addEventListener("change", ({ target }) => {
  if (target.type === "file" && target.files.length && withinLimit(target)) {
    target.form.requestSubmit();
  }
});

// A menu that is changed but not applied must not pass for how the file was read.
for (const form of document.querySelectorAll(".menus")) {
  form.addEventListener("input", () => {
    form.querySelectorAll(".apply").forEach((button) => button.classList.add("primary"));
    document.querySelectorAll("[data-after-menus]").forEach((button) => (button.disabled = true));
  });
}

document.querySelector("[data-show-all]")?.addEventListener("click", ({ target }) => {
  target.form.elements.search.value = "";
  target.form.requestSubmit();
});

document.addEventListener("click", (event) => {
  const link = event.target.closest("a[href]");
  const newTab = event.ctrlKey || event.metaKey || event.shiftKey;
  // A link to the letters has no such attribute, since from a stale tab it leads to a page.
  const isDownload = link?.hasAttribute("download") || link?.pathname.endsWith(".zip");
  if (link && !link.hash && !newTab && !unsaved && !isDownload) {
    showProgress("Opening");
  }
});

// The file input covers its box, so the browser itself takes the drop.
for (const box of document.querySelectorAll(".drop")) {
  box.addEventListener("dragenter", () => box.classList.add("over"));
  box.addEventListener("dragleave", () => box.classList.remove("over"));
  box.addEventListener("drop", () => box.classList.remove("over"));
}
// A file dropped beside a box would replace the page.
for (const kind of ["dragover", "drop"]) {
  document.addEventListener(kind, (event) => {
    const hasFiles = event.dataTransfer.types.includes("Files");
    if (hasFiles && event.target.type !== "file") event.preventDefault();
  });
}

window.addEventListener("beforeunload", (event) => {
  if (unsaved && !leaving) event.preventDefault();
});
window.addEventListener("pageshow", stopProgress);
document.addEventListener("keydown", (event) => event.key === "Escape" && stopProgress());
