// The dialog in which the user points the page at a compile service.
import { showDialog } from "../dialog";
import { button, element, field, sentence, withAttributes } from "../dom";
import { messageOf } from "../page";
import { service } from "./service";

/** Ends when the dialog closes. */
export default function choose(): Promise<unknown> {
  const [addressField, address] = field("Address", {
    value: service.address || "http://127.0.0.1:8080/",
  });
  const [tokenField, token] = field("Token, if it needs one", {
    type: "password",
    value: service.token,
  });
  const problem = withAttributes(element("p", "failure"), { role: "alert" });
  const disconnect = button("", "Disconnect", () => [
    service.disconnect(),
    dialog.close(),
  ]);
  const buttons = element(
    "div",
    "row",
    element("button", "accent", "Connect"),
    service.isChosen ? disconnect : "",
  );
  const form = element(
    "form",
    "stack",
    addressField,
    tokenField,
    problem,
    buttons,
  );
  form.onsubmit = (event) => {
    event.preventDefault();
    service.connect(address.value.trim(), token.value.trim()).then(
      () => dialog.close(),
      (refusal: unknown) => (problem.textContent = messageOf(refusal)),
    );
  };
  const about = `Real C runs on a compile service, in a sandbox. Start one on your own machine with \`macrolens serve --allow-origin ${location.origin}\`. Code that you run is sent to it.`;
  const dialog = showDialog(
    "Compile service",
    element("p", "", sentence("", about)),
    form,
  );
  return new Promise((resolve) => dialog.addEventListener("close", resolve));
}
