"use strict";
const one = (selector, root = document) => root.querySelector(selector);
const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const sleep = (milliseconds) => new Promise((done) => setTimeout(done, milliseconds));
const parsePage = (html) => new DOMParser().parseFromString(html, "text/html");
// An event with an id can be sent again safely.
const newId = () => [...crypto.getRandomValues(new Uint8Array(10))].map((byte) => byte.toString(16).padStart(2, "0")).join("");

// The server ends its own waits sooner than this, so silence means that the connection is lost.
function request(url, options = {}) {
  const controller = new AbortController();
  setTimeout(() => controller.abort(), options.method === "POST" ? 30_000 : 14_000);
  return fetch(url, { ...options, signal: controller.signal });
}

const causeOf = async (response) => (await response.json().catch(() => ({}))).error ?? `status ${response.status}`;
