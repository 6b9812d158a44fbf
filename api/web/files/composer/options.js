// "When and where": the options that go with content. Each field's `data-for` names the buttons that can use it.

import { byId, setText } from "../common/dom.js";
import { FieldFault, labelOf } from "../common/faults.js";
import { fieldIn, filledIn, keepFields, offer, setFields, withUnit } from "../common/fields.js";
import { fieldInHours, hoursFields, hoursOf, noteChange } from "../common/hours.js";

const BUTTONS = { show: "Show now", page: "Add as page", notice: "Send as notice" };
const USUAL_HOURS = { start: "09:00", end: "18:00" };
const form = byId("placement");
const list = byId("page-hours");

const usesOf = (field) => field.dataset.for.split(" ");

function addHours(hours) {
  return list.appendChild(hoursFields(hours, () => {
    if (!list.children.length) form.elements.when.value = "";
    form.elements.when.focus();
  }));
}

function layOut() {
  const hasHours = form.elements.when.value === "hours";
  if (hasHours && !list.children.length) addHours(USUAL_HOURS);
  list.hidden = !hasHours;
  byId("add-hours").hidden = !hasHours;
  // The options may be folded away, so their summary tells of each that is set.
  const words = Object.entries(filledIn(form)).map(([name, value]) => {
    const field = form.elements[name];
    if (field.options) return field.selectedOptions[0].text;
    return field.type === "checkbox" ? labelOf(field) : `${labelOf(field)} ${value}`;
  });
  setText(byId("target"), words.join(", "));
}

/** The options for `use`: show, page or notice. One that is filled in and of no use there is a fault. */
export function optionsFor(use) {
  const options = filledIn(form);
  for (const field of Object.keys(options).map((name) => form.elements[name])) {
    const buttons = usesOf(field).map((each) => `“${BUTTONS[each]}”`).join(" or ");
    if (!usesOf(field).includes(use)) throw new FieldFault(field, `This works only with ${buttons}. Press that, or clear this.`);
  }
  if (options.when === "hours") options.when = [...list.querySelectorAll(".hours")].map(hoursOf);
  return options;
}

/** The field that the daemon means by such keys as `when`, `0`, `end`. */
export function fieldOfOption([name, index, ...rest]) {
  const hours = name === "when" && list.querySelectorAll(".hours")[index];
  return hours ? fieldInHours(hours, ...rest) : fieldIn(form, name === "name" ? "page" : name);
}

/** Shows a page's options, and only those. */
export function fillOptions(name, page) {
  const hours = typeof page.when === "object" && page.when ? [page.when].flat() : [];
  list.replaceChildren();
  hours.forEach(addHours);
  setFields(form, { ...page, page: name, duration: withUnit(page.duration), lifetime: withUnit(page.lifetime), when: hours.length ? "hours" : page.when });
  for (const field of form.querySelectorAll("[data-for]")) offer(field, usesOf(field).includes("page") && field.name !== "page");
  layOut();
}

/** Notes the options, and returns the function that puts them back. */
export function keepOptions() {
  const putBack = keepFields(form);
  const hours = [...list.children];
  return () => {
    for (const field of form.querySelectorAll("[data-for]")) offer(field, true);
    putBack();
    list.replaceChildren(...hours);
    layOut();
  };
}

export function resetOptions() {
  form.reset();
  list.replaceChildren();
  layOut();
}

form.addEventListener("input", layOut);
form.addEventListener("submit", (event) => event.preventDefault());
addEventListener("pageshow", layOut);
byId("add-hours").addEventListener("click", () => {
  addHours(USUAL_HOURS).querySelector("select").focus();
  noteChange(list);
});
