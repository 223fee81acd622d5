// A user's page, with something from every entry that is meant for browsers.
import { HyperPlane } from "geocomplex";
import { openDocument } from "geocomplex/client";
import { write } from "geocomplex/formats";
import { indexedDbStore } from "geocomplex/store";

const plan = await openDocument({ name: "plan", dimension: 2, store: indexedDbStore("page") });
plan.complex.addBox([0, 0], [2, 1]);
plan.complex.cut(new HyperPlane([1, 0], 1));
await plan.saved();
document.body.innerHTML = new TextDecoder().decode(write(plan.complex, "svg"));
