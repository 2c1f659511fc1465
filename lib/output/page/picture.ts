/** The map as it is on show, with a title, its legend, a scale bar and credits: to save, and to print. */
import { METRES_PER_DEGREE } from "../../space/earth.ts";
import { grouped } from "../../util/words.ts";
import { type Atlas, creditsOf } from "./atlas.ts";
import { roundUp, WORLD } from "./backdrop.ts";
import { html, svg } from "./dom.ts";
import { Drawing, type View } from "./drawing.ts";
import { legendEntries } from "./legend.ts";
import { INK } from "./painter.ts";
import { inkOn, MARK } from "./ranks.ts";
import { FONT, type Lettering, type Surface, svgSurface, textWidth } from "./surface.ts";
import { selectionText, sourceName, timeText } from "./wording.ts";

/** In pixels. */
const SIZE = { margin: 14, head: 54, line: 20, column: 240, leastWidth: 520, longestBar: 120 };
const MUTED: Lettering = { size: 12, colour: "#5f6873" };
/** A PNG has this many pixels for each of the page's. */
const SHARPNESS = 2;

export function pictureOf(atlas: Atlas, shown: View): SVGSVGElement {
  const { report, theme } = atlas;
  const { margin, head, line, column } = SIZE;
  const width = Math.max(SIZE.leastWidth, shown.width);
  const view: View = { ...shown, width, origin: [shown.origin[0] - (width - shown.width) / 2, shown.origin[1]] };
  const { only, search } = report.choice;
  const entries = legendEntries(report, theme()).filter(
    ({ swatch }) => !swatch || only.length === 0 || only.includes(swatch),
  );
  const columns = Math.floor((width - margin) / column);
  const lines = Math.ceil(entries.length / columns);
  const foot = head + view.height + margin / 2;
  const height = foot + (lines + 1) * line + margin / 2;

  const map = svg("svg", { y: head, width, height: view.height, overflow: "hidden" });
  const drawing = new Drawing(svgSurface(map), view);
  atlas.paintBelow(drawing, false);
  atlas.paintAbove(drawing, false);
  paintMarks(drawing, atlas);
  if (report.content.geographic) paintScale(drawing);

  const title = `${report.content.presentation.title}: ${sourceName(report.summary)}`;
  const root = svg(
    "svg",
    { width, height, viewBox: `0 0 ${width} ${height}`, "font-family": FONT, role: "img" },
    svg("title", {}, title),
    svg("rect", { width, height, fill: "#fff" }),
    map,
  );
  const surface = svgSurface(root);
  const selection = selectionText(report.summary);
  const notes = [
    report.content.counts && (report.choice.patterns ? "The whole period" : timeText(report)),
    selection && `Only events ${selection}`,
    search && `Only names with “${search}”`,
  ];
  const room = width - 2 * margin;
  fitted(surface, title, [margin, 20, room], { size: 16, colour: INK, bold: true });
  fitted(surface, notes.filter(Boolean).join(" · "), [margin, 40, room], MUTED);
  for (const [index, { symbol, label, detail }] of entries.entries()) {
    const [x, y] = [margin + Math.floor(index / lines) * column, foot + (index % lines) * line];
    root.append(svg("g", { transform: `translate(${x} ${y + 2})` }, ...symbol.children));
    fitted(surface, detail ? `${label} (${detail})` : label, [x + 23, y + line / 2, column - 26], {
      size: 12,
      colour: INK,
    });
  }
  const credits = ["Made with gistar", ...creditsOf(report)].join(" · ");
  surface.text(credits, width - margin, foot + (lines + 0.5) * line, { ...MUTED, size: 10.5, align: "end" });
  return root;
}

/** Cut short where it is wider than `room`. */
function fitted(surface: Surface, text: string, [x, y, room]: number[], lettering: Lettering): void {
  const letters = [...text].slice(0, room / 3);
  let shown = letters.join("");
  while (textWidth(shown, lettering) > room && letters.pop()) shown = `${letters.join("")}…`;
  surface.text(shown, x, y, lettering);
}

function paintMarks(drawing: Drawing, { marksAt }: Atlas): void {
  const { surface, view } = drawing;
  for (const { at, row, other, crowded, colour } of marksAt(view.scale).sort((a, b) => +b.crowded - +a.crowded)) {
    const [x, y] = [drawing.x(at[0]), drawing.y(at[1])];
    const fill = colour ?? (other ? "#ffffff" : INK);
    surface.take({ fill, stroke: fill === INK ? "#fff" : INK });
    surface.circle(x, y, crowded ? 3 : MARK / 2 - 0.5);
    surface.paint(true, true);
    if (!crowded) surface.text(String(row + 1), x, y, { size: 10, colour: inkOn(fill), bold: true, align: "middle" });
  }
}

/** It is true at the map's middle. */
function paintScale(drawing: Drawing): void {
  const { surface, view } = drawing;
  const north = Math.PI * (1 - (2 * (view.origin[1] + view.height / 2)) / view.scale / WORLD);
  const metresInPixel = (360 * METRES_PER_DEGREE) / Math.cosh(north) / (WORLD * view.scale);
  const metres = roundUp((SIZE.longestBar / 2.5) * metresInPixel);
  const [left, bottom] = [SIZE.margin, view.height - SIZE.margin];
  drawing.rectangle([left, bottom - 3, left + metres / metresInPixel, bottom], { fill: INK });
  const length = metres < 1000 ? `${Number(metres.toPrecision(1))} m` : `${grouped(metres / 1000)} km`;
  surface.text(length, left, bottom - 12, { size: 11, colour: INK, halo: true });
}

export async function savePicture(picture: SVGSVGElement, format: "png" | "svg"): Promise<void> {
  const text = new XMLSerializer().serializeToString(picture);
  const blob = format === "svg" ? new Blob([text], { type: "image/svg+xml" }) : await pngOf(text);
  const href = URL.createObjectURL(blob);
  html("a", { href, download: `map.${format}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

async function pngOf(text: string): Promise<Blob> {
  const image = html("img", { src: `data:image/svg+xml,${encodeURIComponent(text)}` });
  await image.decode();
  const canvas = new OffscreenCanvas(SHARPNESS * image.width, SHARPNESS * image.height);
  canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
  return canvas.convertToBlob();
}
