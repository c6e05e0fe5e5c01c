// Everything that the Rust page imports; see web/src/app/bridge.rs.
import "./derivation";
import "./offline";

export { assetUrl } from "./assets";
export { copyText, download } from "./export";
export { Editor } from "./editor";
export { moveFocus } from "./focus";
export { readDropped, readPicked } from "./import";
export { announce, connect } from "./page";
export { loadParts, openTool } from "./parts";
export { toggleTheme } from "./theme";
export { drawTokens } from "./tokens";
export { opensOwnDocument } from "./work/start";
