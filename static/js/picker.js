// The editor's tree of fields. One dialog serves every control: the button that opens
// it names the control, the sources that it can use, and how a choice is written.
"use strict";
{
  /** @typedef {HTMLInputElement | HTMLTextAreaElement} Control */

  /** The modes that take only a list, and those that set a control rather than add to it. */
  const LISTS = ["list", "items"];
  const SETS = ["value", "row", "or", ...LISTS];

  /**
   * A path as a condition or a script spells it, where a key that is no identifier needs brackets.
   * @param {string} path
   */
  const asCode = (path) => path.replace(/\['[^']*'\]|\.([^.[]+)/g, (all, key) => (!key || /^[A-Za-z_]\w*$/.test(key) ? all : `['${key}']`));

  /** @param {string} character */
  const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;

  /**
   * Lower is likelier: the field that the server knows by that word, the very name, then a name that starts with the word, then one that has it whole.
   * Among equals, an order's own field comes before a line's.
   * @param {HTMLElement} item @param {string[]} words
   */
  const rank = (item, words) => {
    if (item.dataset.known === words.join(" ")) return 1;
    const name = item.querySelector(".name")?.textContent ?? "";
    const parts = name.split(/[^\p{L}\p{N}]+|(?<=\p{Ll})(?=\p{Lu})/u).map((part) => part.toLowerCase());
    const [first, last] = [words[0], words.join(".").split(".").pop() ?? ""];
    const fit = [name.toLowerCase() === last, parts[0] === first, parts.includes(last), name.toLowerCase().includes(last), true].indexOf(true);
    return fit * 10 + Math.min(Number(item.getAttribute("aria-level")) * 6, 60) + Math.min(parts.length, 5) + (item.hasAttribute("aria-expanded") ? 5 : 0);
  };

  /** @type {Record<string, string>} What conditions call the facts about an event. */
  const FACTS = {
    "trigger.event.type": "event.type", "trigger.event.sourceId": "event.id", "queue.triggerEntityId": "event.entityId",
    "store.code": "event.storeCode", "store.vendor": "event.vendor",
  };

  /**
   * What to put in at the cursor. In JSON a placeholder stands inside a string, so outside one it gets quotes.
   * @param {Control} field @param {string} mode @param {string} path @param {string} filters
   */
  const spelled = (field, mode, path, filters) => {
    if (mode === "script") return `context.${asCode(path)}`;
    if (mode === "expression") return FACTS[path] ?? asCode(path).replace(/^trigger\./, "");
    // People pick a field of a list's first item, and mean that field of every item.
    const whole = /^(sum|join)\b/.test(filters) ? path.replace(/^(.*)\[0\]/, "$1.#") : path;
    const placeholder = `{{${whole}${filters && " | "}${filters}}}`;
    const before = field.value.slice(0, field.selectionStart ?? 0).replace(/\\./gs, "");
    return mode !== "json" || before.split('"').length % 2 === 0 ? placeholder : `"${placeholder}"`;
  };

  /** @param {HTMLFormElement} form @param {HTMLDialogElement} dialog */
  const enhance = (form, dialog) => {
    const search = /** @type {HTMLInputElement} */ (dialog.querySelector("#picker-search"));
    const conversion = /** @type {HTMLSelectElement} */ (dialog.querySelector("#picker-conversion"));
    const tree = /** @type {HTMLElement} */ (dialog.querySelector("#picker-tree"));
    const items = () => /** @type {HTMLElement[]} */ ([...tree.children]);
    const inSight = () => items().filter((item) => !item.hidden).sort((a, b) => Number(a.style.order) - Number(b.style.order));
    const level = (/** @type {Element} */ item) => Number(item.getAttribute("aria-level"));
    const key = (/** @type {HTMLElement} */ item) => `${item.dataset.source} ${item.dataset.path}`;
    /** @param {string} name */
    const control = (name) => /** @type {Control} */ (form.querySelector(`[name="${CSS.escape(name)}"]`));

    /** @type {Map<string, boolean>} The branches that someone has opened or closed. */
    const opened = new Map();
    /** @type {WeakSet<EventTarget>} The controls that have had a cursor. */
    const visited = new WeakSet();
    let target = { name: "", mode: "", from: [""] };
    let active = "";

    /** A field that the example lacks can still be named. */
    const typedPath = () => {
      const text = search.value.trim();
      // What stands in for an empty value is taken as it is typed.
      if (target.mode === "or") return /^(-?(0|[1-9]\d*)(\.\d+)?)?$/.test(text) ? text : `'${text.replace(/['"\\{}|]/g, escaped)}'`;
      if (!/^[\p{L}_][^\s{}|]*$/u.test(text)) return "";
      if (/^(trigger\.|steps\.|response\.|secret\.|item\b)/.test(text)) return text;
      return (target.from.includes("response") ? "response.body." : "trigger.data.") + text;
    };

    const paint = () => {
      const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
      const flat = words.length > 0 || LISTS.includes(target.mode);
      let closedAt = Infinity;
      /** @type {HTMLElement | null} */
      let heading = null;
      let sources = 0;
      tree.classList.toggle("flat", flat);
      for (const item of items()) {
        if (level(item) === 1) sources++;
        item.style.order = words.length === 0 ? "" : String(sources * 1000 + (level(item) === 1 ? 0 : rank(item, words)));
        if (level(item) <= closedAt) closedAt = Infinity;
        const open = opened.get(key(item)) ?? level(item) === 1;
        if (item.hasAttribute("aria-expanded")) item.setAttribute("aria-expanded", String(open || flat));
        let shown = target.from.includes(item.dataset.source ?? "");
        if (flat) {
          const text = `${item.querySelector(".path")?.textContent} ${item.querySelector(".value")?.textContent} ${item.dataset.known ?? ""}`.toLowerCase();
          shown &&= level(item) > 1 && words.every((word) => text.includes(word)) && (!LISTS.includes(target.mode) || "list" in item.dataset);
          if (level(item) === 1) heading = item;
          else if (shown && heading) heading.hidden = false;
        } else {
          shown &&= closedAt === Infinity;
          if (!open) closedAt = Math.min(closedAt, level(item));
        }
        item.hidden = !shown;
      }
      const typed = /** @type {HTMLElement} */ (tree.lastElementChild);
      typed.dataset.path = typedPath();
      typed.textContent = target.mode === "or" ? `Use the fixed value “${search.value.trim()}”` : `Use a field called “${search.value.trim()}”, which this example does not have`;
      typed.hidden = !typed.dataset.path || items().some((item) => !item.hidden && item.dataset.path === typed.dataset.path && item !== typed);
      // What is typed as a stand-in is meant as it is, unless it is a field's very path.
      const isField = items().some((item) => !item.hidden && item.querySelector(".path")?.textContent === search.value.trim());
      const fixed = target.mode === "or" && !typed.hidden && !isField ? typed : undefined;
      if (fixed) fixed.style.order = "-1";
      const visible = inSight();
      mark(visible.find((item) => item.id === active) ?? fixed ?? visible.find((item) => level(item) > 1) ?? visible[0]);
      for (const part of /** @type {NodeListOf<HTMLElement>} */ (dialog.querySelectorAll("[data-modes]"))) {
        part.hidden = !part.dataset.modes?.split(" ").includes(target.mode);
      }
    };

    /** @param {HTMLElement | undefined} item */
    const mark = (item) => {
      active = item?.id ?? "";
      tree.querySelector("[aria-selected=true]")?.removeAttribute("aria-selected");
      item?.setAttribute("aria-selected", "true");
      if (item) search.setAttribute("aria-activedescendant", active);
      else search.removeAttribute("aria-activedescendant");
    };

    /** @param {string} name @param {string} value */
    const set = (name, value) => {
      control(name).value = value;
      control(name).dispatchEvent(new Event("input", { bubbles: true }));
    };
    const setKind = (/** @type {string} */ kind) => set(target.name.replace(/path$/, "kind"), kind);

    /** @param {string} path */
    const choose = (path) => {
      dialog.close();
      const { name, mode } = target;
      if (SETS.includes(mode)) {
        if (mode === "row" || mode === "list") setKind(mode === "row" ? "field" : "list");
        return set(name, mode === "items" ? `{{${path}}}` : path);
      }
      const field = control(name);
      if (!visited.has(field)) field.setSelectionRange(field.value.length, field.value.length);
      field.focus();
      const text = spelled(field, mode, path, conversion.value);
      // Unlike setRangeText, this can be undone.
      if (document.execCommand("insertText", false, text)) return;
      field.setRangeText(text, field.selectionStart ?? 0, field.selectionEnd ?? 0, "end");
      set(name, field.value);
    };

    /** @param {HTMLElement} item @param {boolean} open */
    const toggle = (item, open) => {
      opened.set(key(item), open);
      active = item.id;
      paint();
    };

    /** @param {HTMLElement} item @param {boolean} whole */
    const activate = (item, whole) => {
      const isBranch = item.hasAttribute("aria-expanded") && !tree.classList.contains("flat");
      if (item.dataset.path && (whole || !(isBranch || item.matches(".source")))) choose(item.dataset.path);
      else if (isBranch) toggle(item, item.getAttribute("aria-expanded") === "false");
    };

    form.addEventListener("focusin", (event) => event.target && visited.add(event.target));
    form.addEventListener("morphed", () => dialog.open && paint());
    form.addEventListener("click", (event) => {
      const clicked = /** @type {HTMLElement} */ (event.target);
      const data = clicked.closest("button")?.dataset;
      const item = /** @type {HTMLElement | null} */ (clicked.closest("[role=treeitem]"));
      if (data?.pick) {
        target = { name: data.for ?? "", mode: data.pick, from: data.from?.split(" ") ?? [] };
        search.value = conversion.value = active = "";
        paint();
        dialog.showModal();
        tree.scrollTo(0, 0);
        search.focus();
      } else if (item) {
        search.focus();
        activate(item, clicked.matches(".whole"));
      } else if (data?.kind) {
        dialog.close();
        set(target.name, "");
        setKind(data.kind);
      } else if (data && "nothing" in data) choose("");
      else if (clicked === dialog || (data && "close" in data)) dialog.close();
    });
    search.addEventListener("input", () => {
      active = "";
      paint();
    });
    search.addEventListener("keydown", (event) => {
      const visible = inSight();
      const at = visible.findIndex((item) => item.id === active);
      const move = { ArrowDown: 1, ArrowUp: -1, PageDown: 10, PageUp: -10 }[event.key];
      const open = search.value === "" ? { ArrowRight: true, ArrowLeft: false }[event.key] : undefined;
      if (!move && open === undefined && event.key !== "Enter") return;
      event.preventDefault();
      if (at < 0) return;
      if (move) mark(visible[Math.min(Math.max(at + move, 0), visible.length - 1)]);
      else if (open === undefined) activate(visible[at], true);
      else if (visible[at].hasAttribute("aria-expanded")) toggle(visible[at], open);
      document.getElementById(active)?.scrollIntoView({ block: "nearest" });
    });
  };

  const dialog = document.getElementById("picker");
  const form = dialog?.closest("form");
  if (form && dialog instanceof HTMLDialogElement) enhance(form, dialog);
}
