// Small helpers for the page. Text only ever enters it as text nodes.

import { Problem } from "viewer/setup.js";

/**
 * @typedef {HTMLElement & Pick<HTMLInputElement, "value" | "disabled" | "checked" | "files" | "select" | "setSelectionRange">} Control
 * @typedef {Node | string | number | false | null | undefined | Children} Child What is false or empty is left out.
 * @typedef {Child[]} Children
 * @typedef {Record<string, string | boolean>} FormValues
 */

/** @param {string} id */
export const $ = (id) => /** @type {Control} */ (document.getElementById(id));
/** @param {Element} parent @param {string} selector */
export const within = (parent, selector) => /** @type {Control} */ (parent.querySelector(selector));
/** @param {string} selector */
export const all = (selector) => /** @type {Control[]} */ ([...document.querySelectorAll(selector)]);
/** @param {number} count @param {string} noun */
export const plural = (count, noun, nouns = `${noun}s`) => `${count.toLocaleString("en")} ${count === 1 ? noun : nouns}`;

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {Children} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function el(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  const add = (/** @type {Child} */ child) => {
    if (Array.isArray(child)) child.forEach(add);
    else if (child || child === 0) element.append(typeof child === "number" ? String(child) : child);
  };
  add(children);
  return element;
}

/** @param {Child} label @param {() => unknown} onclick @param {Partial<HTMLButtonElement>} more */
export const button = (label, onclick, more = {}) => el("button", { type: "button", onclick, ...more }, label);

/**
 * The second click of a double click falls on the row that has moved up, and is ignored.
 * @param {string} what @param {() => unknown} remove
 */
export const removeButton = (what, remove) =>
  el("button", { type: "button", ariaLabel: `Remove ${what}`, onclick: (event) => event.detail > 1 || remove() }, "Remove");

/** @param {unknown} error */
export function messageOf(error) {
  if (error instanceof Problem) return error.message;
  console.error(error);
  return `That failed: ${error instanceof Error ? error.message : error}`;
}

let noticeTimer = 0;

/** @param {string} text */
export function notify(text) {
  $("notice").textContent = text;
  clearTimeout(noticeTimer);
  noticeTimer = setTimeout(() => ($("notice").textContent = ""), 4000);
}

/** @param {string} name @param {string} [scope] */
export function openDialog(name, scope) {
  const dialog = /** @type {HTMLDialogElement} */ (document.getElementById(`${name}-dialog`));
  dialog.dispatchEvent(new CustomEvent("opening", { detail: scope }));
  dialog.showModal();
}

/** @param {HTMLElement} form */
const fieldsOf = (form) => /** @type {HTMLInputElement[]} */ ([...form.querySelectorAll("[name]")]);

/** A form's values by name: true or false for a checkbox, else text. @param {HTMLElement} form */
export function readForm(form) {
  const named = fieldsOf(form).filter((each) => each.type !== "radio" || each.checked);
  return Object.fromEntries(named.map((each) => [each.name, each.type === "checkbox" ? each.checked : each.value]));
}

/** @param {HTMLElement} form @param {FormValues} values */
export function fillForm(form, values) {
  for (const each of fieldsOf(form).filter((element) => element.name in values)) {
    if (each.type === "checkbox") each.checked = Boolean(values[each.name]);
    else if (each.type === "radio") each.checked = each.value === values[each.name];
    else each.value = String(values[each.name]);
  }
}

/** @param {string} name @param {Blob} blob */
export function save(name, blob) {
  const href = URL.createObjectURL(blob);
  el("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
