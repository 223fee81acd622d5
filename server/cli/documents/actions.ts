export { intersect, overlay, subtract } from "./booleans.js";
export { cut, merge, redo, undo } from "./edit.js";
export { info, log } from "./inspect.js";
export { check, mend } from "./problems.js";
export { repair } from "./repair.js";
export { exportFile, importFile } from "./transfer.js";
export { returnTo, tag } from "./versions.js";
