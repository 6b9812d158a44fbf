// A JSON schema in words: its type, its limits and a table of its fields.

import { element, prose } from "./common/dom.js";

const BOUNDS = [
  ["minimum", "from"], ["exclusiveMinimum", "over"],
  ["maximum", "up to"], ["exclusiveMaximum", "under"],
];

const code = (text) => element("code", {}, text);
const joined = (parts, separator) => parts.flatMap((part, index) => (index ? [separator, ...part] : part));
const choices = (schema) => (schema.anyOf ?? schema.oneOf ?? [schema]).filter((each) => each.type !== "null");

export const nameOf = (schema) => schema.$ref?.split("/").pop();

export function typeOf(schema) {
  const name = nameOf(schema);
  if (name) return [element("a", { href: `#${name}` }, name)];
  if (schema.anyOf ?? schema.oneOf) return joined(choices(schema).map(typeOf), " or ");
  if ("const" in schema) return [code(schema.const)];
  if (schema.enum) return joined(schema.enum.map((value) => [code(value)]), ", ");
  if (schema.type === "array") return ["list of ", ...typeOf(schema.items ?? {})];
  return [schema.contentEncoding ?? schema.type ?? "anything"];
}

function limitsOf(schema) {
  const figure = (value) => (Math.abs(value) < 1e10 ? value.toLocaleString("en-GB") : value.toExponential());
  const bounds = BOUNDS.filter(([key]) => key in schema).map(([key, word]) => `${word} ${figure(schema[key])}`);
  if (schema.maxLength) bounds.push(`up to ${figure(schema.maxLength)} characters`);
  if (schema.maxItems) bounds.push(`up to ${figure(schema.maxItems)} items`);
  return bounds.join(" ");
}

function fieldRow({ name, schema, required, description }) {
  const notes = choices(schema).map(limitsOf);
  if ((schema.default ?? null) !== null) notes.push(`default ${JSON.stringify(schema.default)}`);
  const example = [schema, ...choices(schema)].find((each) => each.examples)?.examples[0];
  return element(
    "tr",
    {},
    element("th", { scope: "row" }, code(name), element("small", {}, required ? "required" : "")),
    element("td", {}, ...typeOf(schema), element("small", {}, notes.filter(Boolean).join("; "))),
    element(
      "td",
      {},
      ...prose(description ?? schema.description),
      element("small", {}, ...(example === undefined ? [] : ["Such as ", code(JSON.stringify(example))])),
    ),
  );
}

/** Each field is as an OpenAPI parameter is: a name and a schema. */
export function fieldTable(fields) {
  const headings = ["Field", "Type", "Meaning"].map((heading) => element("th", { scope: "col" }, heading));
  const head = element("thead", {}, element("tr", {}, ...headings));
  return element("table", {}, head, element("tbody", {}, ...fields.map(fieldRow)));
}

export function fieldsOf({ properties = {}, required = [] }) {
  const fields = Object.entries(properties).map(([name, schema]) => ({ name, schema, required: required.includes(name) }));
  return fields.sort((one, other) => other.required - one.required);
}
