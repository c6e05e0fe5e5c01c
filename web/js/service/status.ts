// The button in the top bar that shows the service's state.
import { button, element } from "../dom";
import { attempt } from "../page";
import { service } from "./service";

const WORDS = {
  off: "not connected",
  connecting: "connecting",
  connected: "connected",
  unreachable: "not answering",
};

export default class Status extends HTMLElement {
  connectedCallback(): void {
    const opener = button("quiet", "", () =>
      attempt(import("./chooser").then((chooser) => chooser.default())),
    );
    const draw = (): void => {
      opener.ariaLabel =
        opener.title = `Compile service: ${WORDS[service.state]}`;
      opener.replaceChildren(
        element("span", `lamp ${service.state}`),
        element("span", "wide-only", "Service"),
      );
    };
    service.addEventListener("change", draw);
    draw();
    this.replaceChildren(opener);
    void service.resume();
  }
}
