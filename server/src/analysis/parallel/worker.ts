/** A worker thread: takes units from the shared queue, preprocesses them, and posts each, packed. */
import { workerData } from "node:worker_threads";
import { Preprocessor } from "../../preprocess/preprocessor";
import { Workspace } from "../../workspace/workspace";
import { Packer } from "./packed-units";
import type { Delivery, WorkerOrders } from "./workers";

const { root, options, buffers, otherRoots, requests, nextUnit, port } = workerData as WorkerOrders;
const workspace = new Workspace(root, options);
for (const [file, text] of buffers) workspace.setBuffer(file, text);
const preprocessor = new Preprocessor(workspace, otherRoots);
const packer = new Packer();
const newObservations = workspace.observer();

for (let unit = Atomics.add(nextUnit, 0, 1); unit < requests.length; unit = Atomics.add(nextUnit, 0, 1)) {
  const packed = packer.pack(preprocessor.preprocess(requests[unit]));
  // A source file is seldom read twice, and its tokens are most of the memory.
  preprocessor.fileChanged(requests[unit].file);
  const delivery: Delivery = { unit, packed, observations: newObservations() };
  port.postMessage(
    delivery,
    packed.newViews.flatMap((view) => [view.spellings.buffer, view.origins.buffer] as ArrayBuffer[]),
  );
}
