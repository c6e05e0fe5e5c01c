// A module of its own, so that it is fetched only when an archive is dropped.
export { unzipSync } from "fflate";
