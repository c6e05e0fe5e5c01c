// Everything that the Rust page imports; see web/src/app/bridge.rs.
export { copyText, download } from "./export";
export { Editor } from "./editor";
export { moveFocus } from "./focus";
export { readDropped, readPicked } from "./import";
export { announce, connect } from "./page";
export { toggleTheme } from "./theme";
