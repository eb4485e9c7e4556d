"use strict";
// Loads the page again every few seconds, and swaps in the parts that are marked data-live.

const PAUSE_MS = 3000;
let version = "";

function markOwnRow() {
  const name = document.querySelector("[data-own]")?.dataset.own;
  for (const cell of document.querySelectorAll(".board tbody th")) {
    cell.parentElement.classList.toggle("own", cell.dataset.value === name);
  }
}

const shown = new Map([...document.querySelectorAll("[data-live]")].map((part) => [part.id, part.innerHTML]));

async function refresh() {
  const response = await fetch(location.pathname, { headers: { "If-None-Match": version } });
  if (response.status !== 200) return;
  version = response.headers.get("ETag");
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  for (const part of page.querySelectorAll("[data-live]")) {
    if (!shown.has(part.id) || shown.get(part.id) === part.innerHTML) continue;
    shown.set(part.id, part.innerHTML);
    document.getElementById(part.id).replaceChildren(...part.childNodes);
  }
  markOwnRow();
}

async function keepRefreshing() {
  // The server may be away for a moment.
  if (!document.hidden) await refresh().catch(() => {});
  setTimeout(keepRefreshing, PAUSE_MS);
}

// A browser would send all of a file before it showed the refusal.
document.querySelector("input[type=file]")?.addEventListener("change", ({ target }) => {
  const tooLarge = target.files[0]?.size > Number(target.dataset.mostBytes);
  target.setCustomValidity(tooLarge ? target.dataset.refusal : "");
  target.reportValidity();
});

markOwnRow();
if (shown.size) setTimeout(keepRefreshing, PAUSE_MS);
