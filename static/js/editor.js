// The flow editor without page loads. The server does all the work: this sends the
// form in the background, after each change and for each button that stays in the
// editor, and brings the page into line with the answer.
"use strict";
{
  /** @typedef {HTMLInputElement | HTMLTextAreaElement | HTMLSelectElement} Control */

  const PAUSE_MS = 250;
  const LEAVES_THE_PAGE = ["test", "secret"];

  /** @type {WeakSet<Element>} The folds that the server last sent open. */
  const suggested = new WeakSet(document.querySelectorAll("details[open]"));

  /** @param {Node} node */
  const keyOf = (node) => (node instanceof Element ? node.id || [node.nodeName, node.getAttribute("name"), node.classList[0]].join() : node.nodeName);

  /** A node that the search for a nameless one must not pass, and so throw away. @param {Node} node */
  const isAnchor = (node) => node instanceof Element && (node.id !== "" || node.contains(document.activeElement));

  /** Removes a node, and returns the next. @param {ChildNode} node */
  const drop = (node) => {
    const next = node.nextSibling;
    node.remove();
    return next;
  };

  /**
   * Changes shown to be like fresh, and keeps each element that both have, with its focus, scroll and undo history.
   * @param {Node} shown @param {Node} fresh @param {(control: Control) => boolean} keepsValue
   */
  const morph = (shown, fresh, keepsValue) => {
    if (!(shown instanceof Element && fresh instanceof Element)) {
      if (shown.nodeValue !== fresh.nodeValue) shown.nodeValue = fresh.nodeValue;
      return;
    }
    const control = /** @type {HTMLInputElement | null} */ (shown.matches("input, textarea, select") ? shown : null);
    const { value, checked } = control && (!control.name || keepsValue(control)) ? control : /** @type {HTMLInputElement} */ (fresh);
    for (const name of new Set([...shown.getAttributeNames(), ...fresh.getAttributeNames()])) {
      const wanted = fresh.getAttribute(name);
      if (name === "open" || name === "data-behind" || wanted === shown.getAttribute(name)) continue;
      if (wanted === null) shown.removeAttribute(name);
      else shown.setAttribute(name, wanted);
    }
    // A fold opens when the server first says so. Closing it is left to people.
    if (shown instanceof HTMLDetailsElement && fresh.hasAttribute("open") && !suggested.has(shown)) shown.open = true;
    if (fresh.matches("details[open]")) suggested.add(shown);
    else suggested.delete(shown);
    const ids = new Set([...fresh.children].map((child) => child.id));
    for (const child of [...shown.children]) if (child.id && !ids.has(child.id)) child.remove();
    let at = shown.firstChild;
    for (const node of [...fresh.childNodes]) {
      let match = at;
      while (match && keyOf(match) !== keyOf(node)) match = isAnchor(match) && !isAnchor(node) ? null : match.nextSibling;
      if (!match) {
        shown.insertBefore(node, at);
        if (node instanceof Element) for (const fold of [node, ...node.querySelectorAll("details")]) if (fold.matches("[open]")) suggested.add(fold);
        continue;
      }
      while (at && at !== match) at = drop(at);
      morph(match, node, keepsValue);
      at = match.nextSibling;
    }
    while (at) at = drop(at);
    if (control && control.value !== value) control.value = value;
    if (control && "checked" in control) control.checked = checked;
  };

  /** @param {Element} element */
  const unfold = (element) => {
    for (let fold = element.closest("details"); fold; fold = fold.parentElement?.closest("details") ?? null) fold.open = true;
  };

  /**
   * Goes to a field or a button by its name or value, or to a part of the page by its id.
   * @param {HTMLFormElement} form @param {string} name
   */
  const goTo = (form, name) => {
    const text = CSS.escape(name);
    const selectors = [`.pick[data-for="${text}"]`, `[name="${text}"]`, `[name=do][value="${text}"]`, `[name=do][value^="${text} "]`, `[id="${text}"]`];
    const target = /** @type {HTMLElement | undefined} */ (selectors.map((selector) => form.querySelector(selector)).find(Boolean));
    if (!target) return null;
    unfold(target);
    target.focus({ preventScroll: true });
    const { top } = target.getBoundingClientRect();
    const isPart = target.matches("section, div");
    if (!isPart || top < 0 || top > innerHeight / 2) target.scrollIntoView({ block: isPart ? "start" : "nearest" });
    return target;
  };

  /**
   * Puts the cursor where a message says "line 3, column 14". Columns count characters.
   * @param {Element | null} field @param {string} message
   */
  const pointAt = (field, message) => {
    const place = /line (\d+)(?:, column (\d+))?/.exec(message);
    if (!place || !(field instanceof HTMLTextAreaElement || field instanceof HTMLInputElement) || field.name.endsWith("headers")) return;
    const lines = field.value.split("\n");
    const above = lines.slice(0, Number(place[1]) - 1);
    const before = [...(lines[above.length] ?? "")].slice(0, Number(place[2] ?? 1) - 1).join("");
    const at = [...above, before].join("\n").length;
    field.setSelectionRange(at, at + 1);
  };

  /** Scrolls the picture alone, and not the page. @param {HTMLFormElement} form */
  const showOpenCard = (form) => {
    const card = form.querySelector(".face[aria-current], .gap.adding");
    const picture = card?.closest(".picture");
    if (!card || !picture) return;
    const [inner, outer] = [card.getBoundingClientRect(), picture.getBoundingClientRect()];
    const beyond = (/** @type {number} */ before, /** @type {number} */ after) => (before < 0 ? before - 50 : after > 0 ? after + 50 : 0);
    picture.scrollBy(beyond(inner.left - outer.left, inner.right - outer.right), beyond(inner.top - outer.top, inner.bottom - outer.bottom));
  };

  /** @param {HTMLFormElement} form @param {string} button */
  const post = async (form, button) => {
    const fields = new URLSearchParams({ do: button });
    for (const [name, value] of new FormData(form)) {
      if (name !== "_once" && !name.startsWith("secret.")) fields.append(name, String(value));
    }
    const response = await fetch(form.action, { method: "POST", body: fields, redirect: "manual" });
    return new DOMParser().parseFromString(await response.text(), "text/html").getElementById(form.id);
  };

  /**
   * Returns the function that presses a button, and the one that notes a change. Requests go one at a
   * time, each with the form as the one before left it.
   * @param {HTMLFormElement} form
   */
  const connect = (form) => {
    /** @type {Set<EventTarget | null>} The controls that have changed since the form was last sent. */
    const edited = new Set();
    let queue = Promise.resolve();
    let timer = 0;
    let waiting = 0;

    /** @param {string} button */
    const send = async (button) => {
      const previewing = button === "preview";
      if (previewing && edited.size === 0) return;
      edited.clear();
      const fresh = await post(form, button).catch(() => null);
      if (!fresh) return form.querySelector("#editor-trouble")?.replaceChildren("No answer from Hookline, or you are signed out. The preview may be out of date.");
      if (previewing && edited.size > 0) return;
      const focused = document.activeElement;
      const top = focused?.getBoundingClientRect().top ?? 0;
      const typing = (/** @type {Control} */ control) => previewing && control === focused && control.matches("textarea, input:not([type=radio], [type=checkbox])");
      morph(form, fresh, (control) => edited.has(control) || typing(control) || control.name.startsWith("secret."));
      // What is being worked in stays under the pointer when something above it grows or goes.
      if (focused?.isConnected && form.contains(focused) && !focused.closest("dialog")) scrollBy(0, focused.getBoundingClientRect().top - top);
      form.dispatchEvent(new Event("morphed"));
      if (previewing) return;
      showOpenCard(form);
      const refused = form.querySelector("[aria-invalid=true]")?.getAttribute("name");
      if (form.querySelector("#editor-refusal [role=alert]") && !refused) form.querySelector("#editor-refusal")?.scrollIntoView({ block: "nearest" });
      else goTo(form, refused ?? form.dataset.focus ?? "");
    };

    /** @param {() => void | Promise<void>} work */
    const inTurn = (work) => {
      clearTimeout(timer);
      timer = 0;
      waiting++;
      form.toggleAttribute("data-behind", true);
      queue = queue.then(work).finally(() => form.toggleAttribute("data-behind", --waiting > 0 || timer > 0));
    };

    /** @param {Event} event */
    const changed = (event) => {
      const control = /** @type {Control} */ (event.target);
      if (!control.name) return;
      edited.add(control);
      clearTimeout(timer);
      form.toggleAttribute("data-behind", true);
      const typed = event instanceof InputEvent;
      timer = setTimeout(() => inTurn(() => send("preview")), typed ? PAUSE_MS : 0);
    };
    return { press: (/** @type {string} */ button) => inTurn(() => send(button)), changed, inTurn, busy: () => waiting > 0 };
  };

  /** @param {HTMLFormElement} form @param {(button: string) => void} press */
  const arrangeSteps = (form, press) => {
    /** @param {Event} event @param {string} selector */
    const around = (event, selector) => /** @type {HTMLElement | null} */ (event.target instanceof Element ? event.target.closest(selector) : null);
    let dragged = "";
    form.addEventListener("keydown", (event) => {
      const id = around(event, "[data-step]")?.dataset.step;
      const way = event.altKey && { ArrowUp: "up", ArrowDown: "down" }[event.key];
      if (!id || (!way && event.key !== "Delete")) return;
      event.preventDefault();
      press(way ? `step.move ${id} ${way}` : `step.remove ${id}`);
    });
    form.addEventListener("dragstart", (event) => {
      dragged = around(event, "[data-step]")?.dataset.step ?? "";
      if (dragged) event.dataTransfer?.setData("text/plain", dragged);
      form.classList.toggle("dragging", dragged !== "");
    });
    form.addEventListener("dragover", (event) => {
      const slot = dragged ? around(event, "[data-slot]") : null;
      for (const other of form.querySelectorAll("[data-slot]")) other.classList.toggle("over", other === slot);
      if (slot) event.preventDefault();
    });
    form.addEventListener("drop", (event) => {
      const slot = around(event, "[data-slot]")?.dataset.slot;
      if (!dragged || !slot) return;
      event.preventDefault();
      press(`step.move ${dragged} ${slot}`);
    });
    form.addEventListener("dragend", () => {
      dragged = "";
      form.classList.remove("dragging");
      form.querySelector(".over")?.classList.remove("over");
    });
  };

  /** The server marks a form that it has had back, and so one that differs from what is saved. @param {HTMLFormElement} form */
  const guardUnsaved = (form) => {
    addEventListener("beforeunload", (event) => {
      // page.js marks a form as busy once it is really sent.
      if (form.matches("[data-unsaved], [data-behind]") && !form.hasAttribute("aria-busy")) event.preventDefault();
    });
  };

  /** @param {HTMLFormElement} form */
  const enhance = (form) => {
    const { press, changed, inTurn, busy } = connect(form);
    form.addEventListener("input", changed);
    form.addEventListener("change", (event) => event.target instanceof HTMLSelectElement && changed(event));
    let saving = false;
    let clicks = 0;
    form.addEventListener("submit", (event) => {
      const button = /** @type {HTMLButtonElement | null} */ (event.submitter);
      const stays = button?.name === "do" && !LEAVES_THE_PAGE.includes(button.value);
      if (!stays && (saving || !busy())) return;
      event.preventDefault();
      event.stopPropagation();
      // The second click of a double click would land on whatever the first has put there.
      if (stays) return clicks > 1 && busy() ? undefined : press(button.value);
      // A button that is still at work has not changed the form yet.
      inTurn(() => {
        saving = true;
        form.requestSubmit(button);
        saving = false;
      });
    });
    form.addEventListener("click", (event) => {
      clicks = event.detail;
      const data = /** @type {Element} */ (event.target).closest("button")?.dataset;
      if (data?.goto) pointAt(goTo(form, data.goto), data.fault ?? "");
    });
    form.addEventListener("keydown", (event) => {
      const button = /** @type {HTMLElement} */ (event.target).dataset.enter;
      if (event.key !== "Enter" || !button) return;
      event.preventDefault();
      press(button);
    });
    document.addEventListener("keydown", (event) => {
      const undoes = (event.ctrlKey || event.metaKey) && event.key === "z" && !(/** @type {Element} */ (event.target).matches("input, textarea"));
      if (undoes && form.querySelector('[name=do][value="step.undo"]')) press("step.undo");
    });
    guardUnsaved(form);
    arrangeSteps(form, press);
    showOpenCard(form);
  };

  const form = document.getElementById("flow-editor");
  if (form instanceof HTMLFormElement) enhance(form);
}
