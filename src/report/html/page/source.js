// The listing.

/** The browser lays out only the chunks that are in sight. */
const CHUNK_LINES = 100;
const KEYWORD = new RegExp(`^(?:${report.keywords.join("|")})$`);
const TOKEN = /\/\/.*|\/\*.*?(?:\*\/|$)|"(?:[^"\\]|\\.)*"|[\p{L}\p{N}\p{XID_Continue}]+|./gsu;
const REST_OF_COMMENT = /^.*?(?:\*\/|$)/s;

const rowOf = (line) => byId(`line-${line}`);

/** Returns a function to call on each line in turn, since a comment can span several. */
function highlighter() {
  let isInComment = false;
  return (text, checks) => {
    const checkAt = new Map([...checks].sort(bySeverity).reverse().map((check) => [check.column, check]));
    const comment = isInComment ? text.match(REST_OF_COMMENT)[0] : "";
    isInComment &&= !comment.endsWith("*/");
    const parts = [comment && html("i", {}, comment), ""];
    let column = 1 + [...comment].length;
    for (const [token] of text.slice(comment.length).matchAll(TOKEN)) {
      const check = checkAt.get(column);
      column += [...token].length;
      if (token.startsWith("/*")) isInComment = !token.slice(2).endsWith("*/");
      if (check) parts.push(html("mark", { class: check.status, title: check.message }, token), "");
      else if (/^\/[/*]/.test(token)) parts.push(html("i", {}, token), "");
      else if (KEYWORD.test(token)) parts.push(html("b", {}, token), "");
      else parts[parts.length - 1] += token;
    }
    return parts;
  };
}

function buildSource() {
  const highlight = highlighter();
  const rows = report.lines.map((text, index) => {
    const line = index + 1;
    const [worst] = [...checksOn(line)].sort(bySeverity);
    const has = (kind) => pointsOn(line).some((point) => point.kind === kind);
    const sign = worst ? STATUS_SIGNS[worst.status] : has("loop_head") ? "↻" : "";
    const kinds = ["row", worst?.status, has("exit") && "exit"].filter(Boolean).join(" ");
    return html("div", { id: `line-${line}`, class: kinds, role: "option", "data-line": line },
      html("span", { class: "sign", role: "img", "aria-label": worst?.status ?? (sign && "loop") }, sign),
      html("code", {}, highlight(text, checksOn(line))));
  });
  const chunks = [];
  for (let start = 0; start < rows.length; start += CHUNK_LINES) {
    const own = rows.slice(start, start + CHUNK_LINES);
    chunks.push(html("div", { class: "chunk", role: "none", style: `--rows: ${own.length}` }, own));
  }
  refill("source", chunks).style.setProperty("--digits", String(rows.length).length);
}

function highlightLine(line) {
  const source = byId("source");
  byId(source.getAttribute("aria-activedescendant"))?.removeAttribute("aria-selected");
  const row = rowOf(line);
  row.setAttribute("aria-selected", "true");
  source.setAttribute("aria-activedescendant", row.id);
  const [own, pane] = [row, source].map((node) => node.getBoundingClientRect());
  if (own.top < pane.top || own.bottom > pane.bottom) {
    const isNear = own.bottom > pane.top - 3 * own.height && own.top < pane.bottom + 3 * own.height;
    row.firstChild.scrollIntoView({ block: isNear ? "nearest" : "center", inline: "end" });
  }
}
