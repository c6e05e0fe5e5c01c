// The line between panes, which the pointer or the arrow keys move. Its place is a variable of the style sheet.
import { withAttributes } from "./dom";
import { withStorage } from "./storage";

const AXES = {
  columns: {
    label: "Width of the code",
    orientation: "vertical",
    usual: 50,
    keys: ["ArrowLeft", "ArrowRight"],
  },
  rows: {
    label: "Height of the upper panes",
    orientation: "horizontal",
    usual: 60,
    keys: ["ArrowUp", "ArrowDown"],
  },
};
/** In percent. */
const [LEAST, MOST, KEY_STEP] = [20, 85, 5];

export default class Divider extends HTMLElement {
  connectedCallback(): void {
    const axis = this.classList.contains("rows") ? "rows" : "columns";
    const [{ label, orientation, usual, keys }, storageKey] = [
      AXES[axis],
      `macrolens.${axis}`,
    ];
    const move = (wanted: number): void => {
      const percent = Math.min(MOST, Math.max(LEAST, wanted)).toFixed(1);
      this.ariaValueNow = percent;
      this.parentElement?.style.setProperty(`--${axis}`, `${percent}%`);
      withStorage((storage) =>
        wanted === usual
          ? storage.removeItem(storageKey)
          : storage.setItem(storageKey, percent),
      );
    };
    withAttributes(this, {
      role: "separator",
      tabindex: 0,
      "aria-label": label,
      "aria-orientation": orientation,
      "aria-valuemin": LEAST,
      "aria-valuemax": MOST,
    });
    move(
      Number(withStorage((storage) => storage.getItem(storageKey))) || usual,
    );

    this.onpointerdown = ({ pointerId }) => this.setPointerCapture(pointerId);
    // The focus stays where it is, so that the arrows go on stepping.
    this.onmousedown = (event) => event.preventDefault();
    this.onpointermove = ({ pointerId, clientX, clientY }) => {
      const area =
        this.hasPointerCapture(pointerId) &&
        this.parentElement?.getBoundingClientRect();
      if (area)
        move(
          100 *
            (axis === "rows"
              ? (clientY - area.top) / area.height
              : (clientX - area.left) / area.width),
        );
    };
    this.ondblclick = () => move(usual);
    this.onkeydown = (event) => {
      if (!keys.includes(event.key)) return;
      event.preventDefault();
      move(
        Number(this.ariaValueNow) +
          (event.key === keys[0] ? -KEY_STEP : KEY_STEP),
      );
    };
  }
}
