// A derivation is often wider than its pane, so the pane follows the current rule.
import { listen } from "./page";

function follow(): void {
  const rule = document.querySelector(".derivation .current > .conclusion");
  const pane = rule?.closest(".derivation");
  if (!rule || !pane) return;
  const [inner, outer] = [
    rule.getBoundingClientRect(),
    pane.getBoundingClientRect(),
  ];
  if (inner.left < outer.left || inner.right > outer.right)
    pane.scrollLeft +=
      inner.left - outer.left - Math.max(0, outer.width - inner.width) / 2;
}

listen(["stepped"], () => requestAnimationFrame(follow));
