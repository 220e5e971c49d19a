"use strict";
// The service worker of a driver's page. Without a connection, it opens the copy that the page has kept.
const SCRIPT = new URL("driver.js", location.href).href;
const PATIENCE = 5000;

addEventListener("install", (event) => {
  event.waitUntil(caches.open("driver").then((cache) => cache.add(SCRIPT)).then(() => skipWaiting()));
});

async function answer(request) {
  const cache = await caches.open("driver");
  const [copy, fresh] = [await cache.match(request.url), fetch(request)];
  if (!copy) return fresh;
  const response = await Promise.race([fresh.catch(() => null), new Promise((done) => setTimeout(done, PATIENCE))]);
  if (!response || response.status >= 500) return copy;
  if (response.ok && request.url === SCRIPT) await cache.put(SCRIPT, response.clone());
  return response;
}

addEventListener("fetch", (event) => {
  if (event.request.mode === "navigate" || event.request.url === SCRIPT) event.respondWith(answer(event.request));
});
