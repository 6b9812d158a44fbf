// The API reference, drawn from the daemon's own description.

import { byId, element, prose } from "./common/dom.js";
import { fieldTable, fieldsOf, nameOf, typeOf } from "./schema.js";

const BASE = new URL(".", location).href.slice(0, -1);
const NAME_EXAMPLES = { layers: "main", notices: "1", pages: "weather", icons: "dog", presets: "evening", values: "temp", timers: "tea" };

const block = (text) => element("pre", {}, element("code", {}, text));
const part = (title, ...children) => (children.length ? [element("h4", {}, title), ...children] : []);
const quoted = (text) => `'${text.replaceAll("'", "'\\''")}'`;

function curlLines({ method, path, requestBody, responses }, body) {
  const url = BASE + path.replace(/(\w+)\/{\w+}/g, (_, folder) => `${folder}/${NAME_EXAMPLES[folder] ?? "NAME"}`);
  const isBackup = path.endsWith("/backup");
  // A shell would take the brackets of an IPv6 address for a pattern.
  const start = `curl ${method === "get" ? "" : `-X ${method.toUpperCase()} `}${url.includes("[") ? quoted(url) : url}`;
  if (body) return (body.examples ?? [{}]).map((each) => `${start} -d ${quoted(JSON.stringify(each))}`);
  if (requestBody) return [`${start} --data-binary @${isBackup ? "backup.json" : "picture.png"}`];
  if (isBackup) return [`${start} -o backup.json`];
  return [responses[200]?.content?.["image/png"] ? `${start} -o panel.png` : start];
}

function replyLine([status, { description, content = {} }]) {
  const [type, { schema } = {}] = Object.entries(content)[0] ?? [];
  const what = type === "application/json" ? typeOf(schema) : [type ?? (status < 300 ? "No content." : description)];
  return element("p", {}, element("code", {}, status), " ", ...what);
}

const titleOf = ({ method, path }) => [element("span", { class: `method ${method}` }, method.toUpperCase()), " ", path];

function routeCard(route, schemas) {
  const sent = route.requestBody?.content["application/json"]?.schema;
  const body = sent && (schemas[nameOf(sent)] ?? sent);
  const parameters = (place) => {
    const fields = (route.parameters ?? []).filter((each) => each.in === place);
    return fields.length ? [fieldTable(fields)] : [];
  };
  return element(
    "article",
    { class: "card", id: route.operationId },
    element("h3", {}, ...titleOf(route)),
    element("p", {}, ...prose(route.description)),
    ...curlLines(route, body).map(block),
    ...part("In the path", ...parameters("path")),
    ...part("In the query", ...parameters("query")),
    ...part("In the body", ...(body ? [fieldTable(fieldsOf(body))] : [])),
    ...part("Reply", ...Object.entries(route.responses).filter(([status]) => status !== "4XX").map(replyLine)),
  );
}

function socketCard([path, { description }]) {
  const title = element("h3", {}, ...titleOf({ method: "ws", path }));
  return element("article", { class: "card", id: path.split("/").pop() }, title, element("p", {}, ...prose(description)), block(BASE.replace("http", "ws") + path));
}

function schemaCard([name, schema]) {
  return element(
    "article",
    { class: "card", id: name },
    element("h3", {}, name),
    element("p", {}, ...prose(schema.description)),
    ...(schema.examples ?? []).map((example) => block(JSON.stringify(example))),
    schema.properties ? fieldTable(fieldsOf(schema)) : element("p", {}, ...typeOf(schema)),
  );
}

function addChapter(title, cards) {
  const link = (card) => element("a", { href: `#${card.id}` }, ...card.firstChild.cloneNode(true).childNodes);
  const links = cards.map((card) => element("li", {}, link(card)));
  byId("contents").append(element("p", {}, title), element("ul", {}, ...links));
  byId("reference").append(element("section", {}, element("h2", {}, title), ...cards));
}

function draw({ info, paths, components: { schemas }, "x-websockets": sockets }) {
  byId("intro").replaceChildren(`Version ${info.version}. `, ...prose(info.description));
  const routes = Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, route]) => ({ ...route, path, method, tag: route.tags?.[0] ?? "Other" })),
  );
  for (const tag of new Set(routes.map((route) => route.tag))) {
    addChapter(tag, routes.filter((route) => route.tag === tag).map((route) => routeCard(route, schemas)));
  }
  addChapter("Streams", Object.entries(sockets).map(socketCard));
  // A body that nothing else refers to is already set out under its route.
  const elsewhere = JSON.stringify([schemas, routes.map((route) => route.responses)]);
  const types = Object.entries(schemas).filter(([name]) => elsewhere.includes(`/${name}"`));
  addChapter("Types", types.sort(([one], [other]) => one.localeCompare(other)).map(schemaCard));
  // The browser looked for the link's target before it was drawn.
  if (location.hash) byId(location.hash.slice(1))?.scrollIntoView();
}

try {
  draw(await (await fetch("openapi.json")).json());
} catch (error) {
  byId("intro").textContent = `The reference cannot be drawn: ${error.message}. Check that the daemon runs, and reload.`;
}
