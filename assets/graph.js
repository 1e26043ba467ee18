// Draws a graph with vis-network. The canvas lives as long as the component and is updated in place,
// so nodes stay put and nothing flickers.

function loadScript(url) {
  return new Promise((resolve, reject) => {
    const script = Object.assign(document.createElement("script"), { src: url, onload: resolve, onerror: reject });
    document.head.append(script);
  });
}

function loadLibrary([url, spare]) {
  return (window.socialFairVis ??= loadScript(url).catch(() => loadScript(spare)));
}

function replaceItems(dataSet, items) {
  const wanted = new Set(items.map((item) => item.id));
  dataSet.remove(dataSet.getIds().filter((id) => !wanted.has(id)));
  dataSet.update(items);
}

// Nodes arrive on the unit circle. Stretching it, instead of zooming, keeps the labels at full size on a phone.
function draw(element) {
  const { nodes, edges, network } = element.view;
  const { picture } = element;
  const radiusX = Math.min(element.clientWidth / 2 - picture.margin_x, element.clientHeight * 0.72);
  const radiusY = element.clientHeight / 2 - picture.margin_y;
  replaceItems(nodes, picture.nodes.map((node) => ({ ...node, x: node.x * radiusX, y: node.y * radiusY })));
  replaceItems(edges, picture.edges);
  network.setSize("100%", "100%");
  network.moveTo({ position: { x: 0, y: 0 }, scale: 1 });
  network.redraw();
  element.setAttribute("aria-label", picture.description);
}

// The library can put a label only at the middle of its arrow, where two arrows may cross.
function drawAmounts(pen, { view, picture }, face) {
  Object.assign(pen, { font: `15px ${face}`, textAlign: "center", textBaseline: "middle" });
  for (const { id, amount, color } of picture.edges.filter(({ amount }) => amount.text)) {
    const point = view?.network.body.edges[id]?.edgeType.getPoint(amount.at);
    if (!point) continue;
    const width = pen.measureText(amount.text).width + 8;
    pen.fillStyle = color.color;
    pen.fillRect(point.x - width / 2, point.y - 9, width, 17);
    pen.fillStyle = "#fff";
    pen.fillText(amount.text, point.x, point.y);
  }
}

function create(element) {
  const nodes = new vis.DataSet();
  const edges = new vis.DataSet();
  const font = { face: getComputedStyle(element).fontFamily };
  const network = new vis.Network(element, { nodes, edges }, {
    autoResize: false,
    nodes: { font },
    physics: false,
    layout: { improvedLayout: false },
    interaction: { dragNodes: false, dragView: false, zoomView: false, selectable: false, tooltipDelay: 100 },
  });
  network.on("afterDrawing", (pen) => drawAmounts(pen, element, font.face));
  // The library would otherwise swallow touches and tab stops that belong to the page.
  element.querySelector("canvas").style.touchAction = "auto";
  element.firstChild.style.touchAction = "auto";
  element.firstChild.tabIndex = -1;
  const observer = new ResizeObserver(() => {
    if (element.isConnected) return draw(element);
    observer.disconnect();
    network.destroy();
    element.view = undefined;
  });
  observer.observe(element);
  return { nodes, edges, network };
}

export default function ({ data: [data], parentElement }) {
  const element = parentElement.querySelector(".graph");
  element.style.height = `${data.height}px`;
  element.picture = data;
  // A canvas does not redraw when a font arrives.
  Promise.all([loadLibrary(data.library), document.fonts.ready]).then(() => {
    element.view ??= create(element);
    draw(element);
  });
}
