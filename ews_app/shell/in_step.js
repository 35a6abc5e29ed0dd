// Keeps the screen, the address and any download in step, where Streamlit's own page would not.
// It is given to the page as HTML, so it must hold no "less than" sign.
(() => {
  if (window.ewsInStep) return;
  window.ewsInStep = true;

  const LINKS = "nav a[data-page]";
  const CARRIERS = `[data-testid="stDownloadButton"] button, ${LINKS}`;
  const state = (name) => document.querySelector('[data-testid="stApp"]')?.getAttribute(`data-test-${name}-state`);
  const resting = () => state("script") === "notRunning";
  // A live page's runs leave its links alone, so those count as fresh only between runs.
  const fresh = (element) =>
    element && !element.closest('[data-stale="true"]') && (resting() || !element.matches("[data-live]"));
  let typedIn = null; // A field whose text the server may not have yet.
  let [lost, pressAgain, replaying, clicks] = [false, false, false, 0];

  // A typed date is sent only when its calendar closes or its field is left.
  const isDate = (field) => field?.matches?.('[data-testid="stDateInput"] [role="spinbutton"]');
  const send = (field) => {
    if (isDate(field)) field.dispatchEvent(new KeyboardEvent("keydown", { key: "Escape", bubbles: true }));
    field?.blur();
  };
  const noteTyping = ({ target }) => {
    if (target.matches?.('input, textarea, canvas, [role="spinbutton"]')) typedIn = target;
  };
  document.addEventListener("input", noteTyping, true);
  document.addEventListener("keydown", (event) => {
    noteTyping(event);
    if (event.key === "Enter" && isDate(event.target)) send(event.target);
  }, true);

  // A link carries the address's settings and a download button those that it was drawn with, but pressing either
  // may send newer ones. So the click waits until it has been drawn again, and goes to the new one.
  document.addEventListener("click", async (event) => {
    const pressed = event.target.closest?.(CARRIERS);
    if (!pressed || replaying || event.ctrlKey || event.metaKey || event.shiftKey) return;
    const mine = ++clicks;
    if (fresh(pressed) && !typedIn) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    const label = pressed.textContent;
    const alike = () => [...document.querySelectorAll(CARRIERS)].filter((other) => other.textContent === label);
    const place = alike().indexOf(pressed);
    send(typedIn);
    document.body.style.cursor = "progress";
    for (let ready = 0; 6 > ready; ready = resting() || fresh(alike()[place]) ? ready + 1 : 0) {
      await new Promise((done) => setTimeout(done, 50));
    }
    document.body.style.cursor = "";
    [typedIn, replaying] = [null, true];
    if (mine === clicks) alike()[place]?.click();
    replaying = false;
  }, true);

  // For a new tab, or a copy of the link.
  for (const type of ["pointerover", "pointerdown", "focusin", "keydown", "click"]) {
    document.addEventListener(type, ({ target }) => {
      const link = target.closest?.(LINKS);
      if (link) link.search = location.search;
    }, true);
  }

  // Loading another page would end the session, and lose its upload. So a link is followed as the Forward button is.
  // The path is taken from this document's, which is not the visitor's address where a host shows the app in a frame.
  document.addEventListener("click", (event) => {
    const link = event.target.closest?.(LINKS);
    if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    const folder = location.pathname === link.dataset.root ? `${link.dataset.root}/` : "./";
    const next = new URL(folder + link.dataset.page + location.search, location.href);
    if (next.href !== location.href) history.pushState({}, "", next);
    window.dispatchEvent(new PopStateEvent("popstate"));
  });

  window.addEventListener("beforeunload", (event) => {
    if (document.querySelector(".ews-upload")) event.preventDefault();
  });

  // Old figures fade once a run has lasted half a second. Readying that fade in every run costs a tenth of its time.
  let fading;
  const holdFade = () => {
    clearTimeout(fading);
    if (resting()) document.body.classList.add("ews-unfaded");
    else fading = setTimeout(() => document.body.classList.remove("ews-unfaded"), 500);
  };
  new MutationObserver(holdFade).observe(document.body, { subtree: true, attributeFilter: ["data-test-script-state"] });

  // A restarted server knows none of the page's controls, and would miss the first change to one. So the page is run
  // at once. A live page's changes are dropped until that run has reached them, so a second run sends them again.
  const press = () => document.querySelector(".st-key-reconnect button")?.click();
  new MutationObserver(() => {
    if (state("connection") !== "CONNECTED") lost = true;
    else if (lost) {
      [lost, pressAgain] = [false, true];
      setTimeout(press, 50);
    }
  }).observe(document.body, { subtree: true, attributeFilter: ["data-test-connection-state"] });
  new MutationObserver(() => {
    if (pressAgain && resting()) {
      pressAgain = false;
      press();
    }
  }).observe(document.body, { subtree: true, attributeFilter: ["data-test-script-state"] });
})();
