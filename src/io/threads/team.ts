/** Threads that exchange messages from inside synchronous code, which never returns to the event loop. */
import { existsSync } from "node:fs";
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from "node:worker_threads";
import { roomForThreads } from "./thread-room.ts";
import { urlOf } from "./thread-start.ts";

/** The shared cells: the stop flag, a count of all messages sent and one of all questions, then a pulse for each thread. */
const STOP_CELL = 0;
const SENT_CELL = 1;
const ASKED_CELL = 2;
/** Each pulse has a cache line of its own, since it is written all the time. */
const LINE_CELLS = 16;
const pulseCell = (rank: number): number => LINE_CELLS * (rank + 1);
const POLL_MILLISECONDS = 20;
/** A thread that runs out of memory cannot say so. It has ended if its pulse stands still for this many polls. */
const MOST_SILENT_POLLS = 3000;

/** What a further thread is started with. It calls the export `name` of `url` with `job` and its link. */
export interface TeamSetup {
  readonly url: string;
  readonly name: string;
  readonly job: unknown;
  readonly rank: number;
  /** By rank; undefined at its own. */
  readonly ports: readonly (MessagePort | undefined)[];
  readonly shared: Int32Array;
}

/** With none of the first three it is the thread's last, with the error that ended it if there was one. */
interface Envelope<Message> {
  readonly message?: Message;
  readonly question?: Float64Array;
  readonly answer?: Float64Array;
  readonly error?: unknown;
}

/** One thread's line to all the others. Each thread's messages arrive in the order sent. */
export class TeamLink<Message> {
  /** In the first thread: what answers the others' questions. */
  answerer: ((values: Float64Array) => Float64Array) | undefined;
  /** By rank: what has been taken from the port on the way to a question or an answer. */
  private readonly inboxes: Envelope<Message>[][];
  private questionsSeen = 0;

  constructor(
    readonly rank: number,
    private readonly ports: TeamSetup["ports"],
    private readonly shared: Int32Array,
    private readonly workers: readonly Worker[] = [],
  ) {
    this.inboxes = ports.map(() => []);
  }

  get size(): number {
    return this.ports.length;
  }

  broadcast(message: Message): void {
    this.post({ message });
  }

  /** Waits for that thread's next message, and calls `poll` meanwhile. Undefined if it has ended; its error is thrown. */
  receive(rank: number, poll: () => void): Message | undefined {
    const { shared } = this;
    for (let silentPolls = 0; silentPolls < MOST_SILENT_POLLS; ) {
      const [sent, pulse] = [Atomics.load(shared, SENT_CELL), Atomics.load(shared, pulseCell(rank))];
      this.answer();
      this.collect(rank);
      const envelope = this.inboxes[rank].shift();
      if (envelope?.error) throw envelope.error;
      if (envelope) return envelope.message;
      poll();
      this.beat();
      Atomics.wait(shared, SENT_CELL, sent, POLL_MILLISECONDS);
      // The first thread ends the others itself, and its observers may hold it up for any time.
      silentPolls = rank > 0 && Atomics.load(shared, pulseCell(rank)) === pulse ? silentPolls + 1 : 0;
    }
    return undefined;
  }

  /** Waits for the first thread's answer. That thread ends this one if it has no more use for it. */
  ask(question: Float64Array): Float64Array {
    const { shared } = this;
    this.ports[0]?.postMessage({ question });
    Atomics.add(shared, ASKED_CELL, 1);
    this.wakeAll();
    for (;;) {
      const sent = Atomics.load(shared, SENT_CELL);
      const answer = this.collect(0);
      if (answer) return answer;
      this.beat();
      Atomics.wait(shared, SENT_CELL, sent, POLL_MILLISECONDS);
    }
  }

  answer(): void {
    const asked = Atomics.load(this.shared, ASKED_CELL);
    if (this.rank > 0 || asked === this.questionsSeen) return;
    this.questionsSeen = asked;
    for (let rank = 1; rank < this.size; rank++) this.collect(rank);
  }

  stop(): void {
    Atomics.store(this.shared, STOP_CELL, 1);
  }

  /** A further thread must ask this often: that is its pulse. */
  isStopped(): boolean {
    this.beat();
    return Atomics.load(this.shared, STOP_CELL) !== 0;
  }

  close(error?: unknown): void {
    this.post({ error });
    for (const worker of this.workers) worker.terminate();
  }

  private beat(): void {
    this.shared[pulseCell(this.rank)]++;
  }

  /** Empties one thread's port: answers its questions, and keeps its messages. Returns its answer if one has come. */
  private collect(rank: number): Float64Array | undefined {
    const port = this.ports[rank] as MessagePort;
    for (let item = receiveMessageOnPort(port); item !== undefined; item = receiveMessageOnPort(port)) {
      const envelope: Envelope<Message> = item.message;
      if (envelope.answer) return envelope.answer;
      if (envelope.question) this.post({ answer: this.answerer?.(envelope.question) }, [port]);
      else this.inboxes[rank].push(envelope);
    }
    return undefined;
  }

  private post(envelope: Envelope<Message>, ports: TeamSetup["ports"] = this.ports): void {
    for (const port of ports) port?.postMessage(envelope);
    this.wakeAll();
  }

  private wakeAll(): void {
    Atomics.add(this.shared, SENT_CELL, 1);
    Atomics.notify(this.shared, SENT_CELL);
  }
}

/**
 * Makes the calling thread the first of a team of `wanted`, or of as many as there is room for. Each of the others
 * helps with the MILP of `job`.
 */
export function startMilpTeam<Message>(job: unknown, wanted: number): TeamLink<Message> {
  const entry = new URL("./team-entry.js", import.meta.url);
  // A thread that fails to load could say so only through the event loop.
  const { threads, resourceLimits } = roomForThreads(existsSync(entry) ? wanted - 1 : 0);
  const size = threads + 1;
  const shared = new Int32Array(new SharedArrayBuffer(pulseCell(size) * Int32Array.BYTES_PER_ELEMENT));
  const ports = Array.from({ length: size }, () => new Array<MessagePort | undefined>(size).fill(undefined));
  for (let rank = 0; rank < size; rank++) {
    for (let other = 0; other < rank; other++) {
      const { port1, port2 } = new MessageChannel();
      [ports[rank][other], ports[other][rank]] = [port1, port2];
    }
  }
  const workers = ports.slice(1).map((own, place) => {
    const workerData: TeamSetup = {
      url: urlOf("cli/solvers"),
      name: "helpSolve",
      job,
      rank: place + 1,
      ports: own,
      shared,
    };
    const transferList = own.filter((port) => port !== undefined);
    // The caller's own flags, such as --input-type, need not suit a thread.
    const worker = new Worker(entry, { workerData, transferList, resourceLimits, execArgv: [] });
    // By the time that this event can arrive, `receive` has told of the thread's end.
    worker.on("error", () => undefined).unref();
    return worker;
  });
  return new TeamLink(0, ports[0], shared, workers);
}
