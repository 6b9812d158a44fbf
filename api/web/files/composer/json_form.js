// The form that takes content of any kind as JSON.

import { byId, element } from "../common/dom.js";
import { FieldFault } from "../common/faults.js";

const EXAMPLES = {
  Drawing: { kind: "drawing", shapes: [{ circle: [3, 3, 3], color: "red", fill: true }, { text: "REC", at: [9, 1] }] },
  Chart: { kind: "chart", values: [3, 5, 8, 6, 4, 7, 2], color: "cyan" },
  Spans: { kind: "text", text: [{ text: "21", color: "red" }, { text: "°C" }] },
  Group: { kind: "group", parts: [{ content: { kind: "clock" } }, { content: { kind: "effect", name: "snow" } }] },
};
const JSON_LINE = 50;
const field = byId("json").elements.json;

export function jsonContent() {
  let content;
  try {
    content = JSON.parse(field.value);
  } catch (error) {
    throw new FieldFault(field, `This is not JSON: ${error.message}.`);
  }
  if (!content?.kind) throw new FieldFault(field, "This has no kind. Start from one of the examples.");
  return content;
}

/** What is short stays on one line: a line for each number would bury the content. */
function pretty(value, indent = "") {
  const flat = JSON.stringify(value);
  const isList = Array.isArray(value);
  if (flat.length <= JSON_LINE || typeof value !== "object" || (isList && typeof value[0] === "number")) return flat;
  const lines = Object.entries(value).map(([key, part]) => `${indent} ${isList ? "" : `${JSON.stringify(key)}: `}${pretty(part, `${indent} `)}`);
  return `${isList ? "[" : "{"}\n${lines.join(",\n")}\n${indent}${isList ? "]" : "}"}`;
}

export function setJson(content) {
  field.value = pretty(content);
}

for (const [name, content] of Object.entries(EXAMPLES)) {
  const button = byId("examples").appendChild(element("button", { type: "button", class: "quiet" }, name));
  button.addEventListener("click", () => {
    const isOwn = field.value && !Object.values(EXAMPLES).some((example) => pretty(example) === field.value);
    if (!isOwn || confirm("Replace what you have typed with this example?")) setJson(content);
  });
}
field.placeholder = '{"kind": "progress", "percent": 40}';
