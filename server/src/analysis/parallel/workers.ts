/**
 * Preprocesses a large workspace on the other cores, while the main thread parses and links what comes back.
 *
 * This is no task pool: each worker keeps the headers that it has read, and the main thread never waits. It takes from
 * the same queue when nothing has arrived, and in the end reads for itself whatever was not delivered.
 */
import { availableParallelism } from "node:os";
import { MessageChannel, receiveMessageOnPort, Worker } from "node:worker_threads";
import type { MessagePort } from "node:worker_threads";
import type { PreprocessedUnit, Preprocessor, UnitRequest } from "../../preprocess/preprocessor";
import { stillHolds } from "../../workspace/observations";
import type { Observation } from "../../workspace/observations";
import type { Workspace, WorkspaceOptions } from "../../workspace/workspace";
import { installedFile } from "../installed-files";
import { Unpacker } from "./packed-units";
import type { PackedUnit } from "./packed-units";

export interface WorkerOrders {
  root: string;
  options: WorkspaceOptions;
  buffers: ReadonlyMap<string, string>;
  otherRoots: readonly string[];
  requests: readonly UnitRequest[];
  /** One shared number: the index of the next request that nobody has taken. */
  nextUnit: Int32Array;
  port: MessagePort;
}

export interface Delivery {
  unit: number;
  packed: PackedUnit;
  /** What the worker has seen of the disk since its last delivery. */
  observations: Observation[];
}

/** Each worker reads the common headers again, so it must have this many units to earn its start. */
const UNITS_PER_WORKER = 200;
/** More would only wait for the main thread. */
const MOST_WORKERS = 6;

function workerCountFor(units: number): number {
  const asked = Number.parseInt(process.env.ODRLINT_WORKERS ?? "");
  return asked >= 0 ? asked : Math.min(availableParallelism() - 1, MOST_WORKERS, Math.floor(units / UNITS_PER_WORKER));
}

export class Workers {
  private readonly nextUnit = new Int32Array(new SharedArrayBuffer(4));
  private readonly crew = new Set<{ thread: Worker; port: MessagePort; unpacker: Unpacker }>();

  constructor(
    private readonly workspace: Workspace,
    private readonly preprocessor: Preprocessor,
    private readonly requests: readonly UnitRequest[],
  ) {
    const count = workerCountFor(requests.length);
    const script = count > 0 ? installedFile("dist/worker.js") : undefined;
    const { root, options, buffers } = workspace;
    for (let i = 0; script !== undefined && i < count; i++) {
      const { port1, port2 } = new MessageChannel();
      const workerData: WorkerOrders = {
        root,
        options,
        buffers,
        otherRoots: preprocessor.otherRoots,
        requests,
        nextUnit: this.nextUnit,
        port: port2,
      };
      const thread = new Worker(script, {
        workerData,
        transferList: [port2],
        execArgv: [],
        resourceLimits: { maxYoungGenerationSizeMb: 12 },
      });
      // A worker that fails only leaves more for the main thread, which will meet the same fault and report it.
      thread.on("error", () => undefined).unref();
      this.crew.add({ thread, port: port1, unpacker: new Unpacker() });
    }
  }

  /** The index of a request, with its result if a worker has one ready; undefined when the queue is empty. */
  next(): { unit: number; result?: PreprocessedUnit } | undefined {
    for (const member of this.crew) {
      try {
        const delivery = receiveMessageOnPort(member.port)?.message as Delivery | undefined;
        if (!delivery) continue;
        if (delivery.observations.every((observation) => stillHolds(this.workspace, observation))) {
          return {
            unit: delivery.unit,
            result: member.unpacker.unpack(delivery.packed, (view) => this.preprocessor.adopt(view)),
          };
        }
      } catch (error) {
        // This thread reads the unit itself in the end, and notes the failure if it meets one too.
        if (process.env.ODRLINT_DEBUG) throw error;
      }
      // It saw another disk than this thread did, or a packed unit is lost, so nothing more from it can be used.
      this.crew.delete(member);
      void member.thread.terminate();
    }
    const unit = Atomics.add(this.nextUnit, 0, 1);
    return unit < this.requests.length ? { unit } : undefined;
  }

  stop(): void {
    for (const { thread, port } of this.crew) {
      port.close();
      void thread.terminate();
    }
    this.crew.clear();
  }
}
