// The flow editor's live preview. The server does all the checking: this presses
// "Update preview" in the background, and copies the answer's parts into the page.
"use strict";
{
  /** @typedef {HTMLInputElement | HTMLTextAreaElement} Control */

  const PAUSE_MS = 250;
  const TEMPLATES = ["body", "url", "headers", "condition"];

  /** @param {ParentNode} root @param {string} name */
  const control = (root, name) => /** @type {Control} */ (root.querySelector(`[name="${name}"]`));

  /**
   * Takes over what the server filled in from a newly chosen format.
   * @param {HTMLFormElement} form @param {Document} page
   */
  const followPreset = (form, page) => {
    if (control(form, "filledBy").value === control(page, "filledBy").value) return;
    for (const name of ["filledBy", ...(form.dataset.presetFields ?? "").split(" ")]) {
      const shown = control(form, name);
      const fresh = control(page, name);
      if (shown instanceof HTMLInputElement && shown.type === "checkbox") shown.checked = fresh.hasAttribute("checked");
      else if (shown.value !== fresh.value) shown.value = fresh.value;
    }
    const note = "#fold-What-it-sends > summary small";
    form.querySelector(note)?.replaceChildren(page.querySelector(note)?.textContent ?? "");
  };

  /** @param {HTMLFormElement} form @param {Document} page */
  const showPreview = (form, page) => {
    for (const region of form.querySelectorAll("[data-preview]")) {
      const fresh = page.getElementById(region.id);
      // The sample's fields stay while a half-typed event type gives no sample.
      if (!fresh || fresh.innerHTML === region.innerHTML || (region.hasAttribute("data-keep-last") && !fresh.firstChild)) continue;
      const scrolled = region.querySelector("pre")?.scrollTop ?? 0;
      region.replaceChildren(...fresh.childNodes);
      region.querySelector("pre")?.scrollTo(0, scrolled);
    }
  };

  /** @param {HTMLFormElement} form */
  const fetchPreview = async (form) => {
    const fields = new URLSearchParams({ do: "preview" });
    for (const [name, value] of new FormData(form)) {
      if (name !== "_once" && !name.startsWith("secret.")) fields.append(name, String(value));
    }
    const response = await fetch(form.action, { method: "POST", body: fields, redirect: "manual" });
    if (!response.ok) throw new Error(`the preview answered ${response.status}`);
    return new DOMParser().parseFromString(await response.text(), "text/html");
  };

  /** @param {Control} field */
  const reveal = (field) => {
    for (let fold = field.closest("details"); fold; fold = fold.parentElement?.closest("details") ?? null) fold.open = true;
    field.focus();
  };

  /**
   * Puts the cursor where a message says "line 3, column 14". Columns count characters.
   * @param {Control} field @param {string} message
   */
  const goTo = (field, message) => {
    reveal(field);
    const place = /line (\d+), column (\d+)/.exec(message);
    if (!place || field.name === "headers") return;
    const lines = field.value.split("\n");
    const above = lines.slice(0, Number(place[1]) - 1);
    const before = [...(lines[above.length] ?? "")].slice(0, Number(place[2]) - 1).join("");
    const at = [...above, before].join("\n").length;
    field.setSelectionRange(at, at + 1);
  };

  /**
   * A placeholder stands inside a JSON string, so outside one it gets quotes.
   * @param {Control} field @param {string} path
   */
  const placeholder = (field, path) => {
    if (field.name === "condition" && path.startsWith("trigger.data")) return path.slice("trigger.".length);
    const before = field.value.slice(0, field.selectionStart ?? 0).replace(/\\./gs, "");
    const inString = before.split('"').length % 2 === 0;
    return field.name !== "body" || inString ? `{{${path}}}` : `"{{${path}}}"`;
  };

  /**
   * With no cursor yet, a path becomes the last member of the body's object.
   * @param {Control} body @param {string} path
   */
  const newMember = (body, path) => {
    const end = /\s*\}\s*$/.exec(body.value);
    if (!end) return placeholder(body, path);
    body.setSelectionRange(end.index, end.index);
    const name = /([\p{L}_][\p{L}\p{N}_]*)[^\p{L}]*$/u.exec(path)?.[1] ?? "value";
    return `${body.value[end.index - 1] === "{" ? "" : ","}\n  "${name}": "{{${path}}}"`;
  };

  /** @param {HTMLFormElement} form */
  const enhance = (form) => {
    let edits = 0;
    let timer = 0;
    /** @type {Control | null} */
    let template = null;

    const refresh = async () => {
      const asked = edits;
      const page = await fetchPreview(form).catch(() => null);
      if (asked !== edits) return;
      if (!page) return form.querySelector("#preview-faults")?.replaceChildren("The preview could not be updated, so it may be out of date.");
      followPreset(form, page);
      showPreview(form, page);
    };
    const changed = () => {
      edits++;
      clearTimeout(timer);
      timer = setTimeout(refresh, PAUSE_MS);
    };

    /** @param {string} path */
    const insert = (path) => {
      const field = template ?? control(form, "body");
      const chosen = template;
      const text = chosen ? placeholder(field, path) : newMember(field, path);
      reveal(field);
      template = chosen;
      // Unlike setRangeText, this can be undone.
      if (!document.execCommand("insertText", false, text)) field.setRangeText(text, field.selectionStart ?? 0, field.selectionEnd ?? 0, "end");
      changed();
    };

    form.addEventListener("input", changed);
    form.addEventListener("change", (event) => event.target instanceof HTMLSelectElement && changed());
    form.addEventListener("submit", () => clearTimeout(timer));
    // The fields are listed under the body, so moving on to any other field ends the choice of another template.
    for (const type of ["focusin", "pointerdown"]) {
      form.addEventListener(type, (event) => {
        const field = /** @type {Control} */ (event.target);
        if (TEMPLATES.includes(field.name)) template = field;
        else if (field.matches("input, select, textarea, summary, summary *") && template?.name !== "body") template = null;
      });
    }
    form.addEventListener("click", (event) => {
      const data = /** @type {Element} */ (event.target).closest("button")?.dataset;
      if (data?.insert) insert(data.insert);
      if (data?.goto) goTo(control(form, data.goto), data.fault ?? "");
    });
  };

  const form = document.getElementById("flow-editor");
  if (form instanceof HTMLFormElement) enhance(form);
}
