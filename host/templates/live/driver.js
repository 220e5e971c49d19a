// A press is kept in the phone until the server has it. Its id makes it count once, however often it is sent.
const { vehicle, day } = document.body.dataset;
const key = new URLSearchParams(location.search).get("key");
const address = (path, query) => `${location.pathname}${path}?${new URLSearchParams({ ...(key && { key }), ...query })}`;
// A tap this soon after the cards have moved was meant for what was there before.
const SETTLING = 700;
let moved = 0;

// Each press has an entry of its own, so that two tabs cannot overwrite each other's.
const PREFIX = `press ${JSON.stringify(vehicle)} `;
const unstored = new Map();
function presses() {
  const stored = attempt(() => Object.entries(localStorage).filter(([name]) => name.startsWith(PREFIX))) ?? [];
  return [...stored.map(([, text]) => JSON.parse(text)), ...unstored.values()].sort((a, b) => a.at - b.at);
}
function attempt(work) {
  try {
    return work();
  } catch {
    return null;
  }
}
function keep(press) {
  unstored.delete(press.event.id);
  if (attempt(() => localStorage.setItem(PREFIX + press.event.id, JSON.stringify(press))) === null) unstored.set(press.event.id, press);
}
function forget(press) {
  unstored.delete(press.event.id);
  attempt(() => localStorage.removeItem(PREFIX + press.event.id));
}
const waiting = () => presses().filter((press) => !press.accepted && !press.refusal);
const nameOf = (card) => JSON.stringify([card.dataset.stop, card.dataset.end, card.dataset.depot]);

function show() {
  const cards = all(".stop");
  cards.forEach((card) => card.classList.remove("pressed", "current"));
  for (const press of presses().filter((press) => press.day === day && !press.refusal)) {
    const card = cards.find((card) => nameOf(card) === press.card && !card.matches(".pressed"));
    card?.classList.add("pressed");
    card?.setAttribute("data-pressed", `${press.label}: ${press.accepted ? "sent" : "waiting to be sent"}`);
  }
  const next = all("#next .stop");
  next[next.findLastIndex((card) => card.matches(".pressed")) + 1]?.classList.add("current");
  const note = (text, more) => Object.assign(document.createElement("p"), { textContent: text, ...more });
  const refused = presses().filter((press) => press.refusal).map((press) => {
    const text = `"${press.text}" was not taken: ${press.refusal}. Tell the office, then tap here.`;
    return note(text, { className: "bad", onclick: () => (forget(press), show()) });
  });
  const unsent = waiting().map((press) => press.text).join(", ");
  const delays = presses().filter((press) => press.accepted && !press.card).map((press) => note(`${press.text}: sent`));
  one("#notes").replaceChildren(...refused, ...(unsent && one("#link.lost") ? [note(`Kept until there is a connection: ${unsent}`)] : []), ...delays);
}

function showLink(state, text) {
  Object.assign(one("#link"), { className: state, textContent: text });
  show();
}

let isSending = false;
async function sendAll() {
  if (isSending) return;
  isSending = true;
  try {
    for (let press; (press = waiting()[0]); show()) {
      const query = { day: press.day, age: Math.max(0, Math.round((Date.now() - press.at) / 1000)) };
      const response = await request(address("/events", query), { method: "POST", body: JSON.stringify({ events: [press.event] }) });
      if (response.status === 202) keep({ ...press, accepted: Date.now(), file: (await response.json()).accepted });
      else if ([400, 403, 404, 409].includes(response.status)) keep({ ...press, refusal: (await causeOf(response)).replace(/^events\[0\]\S* /, "") });
      else throw new Error(await causeOf(response));
    }
  } catch {
    showLink("lost", "not sent yet");
  }
  isSending = false;
}

document.addEventListener("click", ({ target: button }) => {
  if (!button.matches("button") || Date.now() - moved < SETTLING) return;
  const card = button.closest(".stop");
  const text = textOf(button, card);
  // A report cannot be taken back.
  const isUsual = !card || (button.value === "progress" && card.matches("#next :is(.current, .current[data-depot] + .stop)"));
  // A report can only mean the next loading, so that of a later trip needs the stop before it.
  const before = card?.matches("[data-depot]:not(.current)") && all("#next .stop").findLast((_, at, cards) => cards[at + 1] === card);
  if (!isUsual && !confirm(before ? `${text}, and made all stops up to ${before.dataset.stop}?` : `${text}?`)) return;
  if (before && !before.matches(".pressed")) record(one(".yes", before), before, Date.now() - 1);
  record(button, card, Date.now());
  [one("#delay").open, moved] = [false, Date.now()];
  show();
  sendAll();
});

const textOf = (button, card) => (card ? `${button.textContent} ${card.dataset.stop}` : `Delayed by ${button.textContent}`);

function record(button, card, at) {
  const { stop, end } = card?.dataset ?? {};
  const keys = { progress: { last_stop: stop, end, next_loading: card?.matches("[data-depot]") }, failed: { order: stop, end }, delay: { minutes: Number(button.dataset.minutes) } };
  const event = { id: newId(), type: button.value, vehicle, ...keys[button.value] };
  // A stop that has been made since says all that a delay would have.
  if (card) waiting().filter((press) => !press.card).forEach(forget);
  keep({ event, day, at, card: card && nameOf(card), label: button.textContent, text: textOf(button, card) });
}

async function followOnce(wait) {
  const response = await request(address("", wait ? { since: one("main").dataset.mark } : {}));
  if (!response.ok) return showLink("lost", response.status === 401 ? "this link is no longer valid" : "no connection"), false;
  if (response.status === 200) {
    const page = parsePage(await response.text());
    if (page.body.dataset.day !== day) location.reload();
    const [before, wasOpen] = [all(".stop").map(nameOf).join(), one("#earlier")?.open];
    one("main").replaceWith(one("main", page));
    if (wasOpen) one("#earlier")?.setAttribute("open", "");
    if (all(".stop").map(nameOf).join() !== before) moved = Date.now();
    dispatchEvent(new Event("renewed"));
  }
  // The page now shows these itself.
  const planned = Number(response.headers.get("cellroute-files"));
  presses().filter((press) => press.accepted && (press.day !== day || (press.file <= planned && (press.card || Date.now() - press.accepted > 5000)))).forEach(forget);
  showLink("live", "live");
  return true;
}

(async () => {
  for (let isLive = false; ; await sleep(isLive ? 300 : 2000)) {
    sendAll();
    isLive = await followOnce(isLive).catch(() => showLink("lost", "no connection"));
  }
})();
addEventListener("online", sendAll);
showLink("", "connecting");
// A phone drops the page while its driver navigates, and may have no connection to fetch it again.
navigator.serviceWorker?.register("../assets/offline.js", { scope: "./" }).catch(() => {});
addEventListener("renewed", async () => {
  const copy = `<!DOCTYPE html>${document.documentElement.outerHTML}`;
  await (await window.caches?.open("driver"))?.put(location.href, new Response(copy, { headers: { "Content-Type": "text/html; charset=utf-8" } }));
});
