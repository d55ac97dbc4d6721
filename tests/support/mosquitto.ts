import { userInfo } from "node:os";
import { run, Running } from "./command.ts";
import { reservePort } from "./reserved_port.ts";
import { tempFolder } from "./temp.ts";

export const MOSQUITTO = { programs: ["mosquitto", "mosquitto_sub", "mosquitto_pub"] };

/** A real broker on loopback, which keeps its sessions when it is stopped and started again. */
export class Mosquitto implements AsyncDisposable {
  readonly #folder = tempFolder();
  readonly port = reservePort();
  #running?: Running;

  private constructor(settings: string[]) {
    this.#folder.file(
      "conf",
      [
        ...[`user ${userInfo().username}`, "log_type all", "allow_anonymous true"],
        ...["persistence true", `persistence_location ${this.#folder.path}/`],
        ...["set_tcp_nodelay true", `listener ${this.port} 127.0.0.1`, ...settings, ""],
      ].join("\n"),
    );
  }

  static async start(...settings: string[]) {
    const broker = new Mosquitto(settings);
    await broker.start();
    return broker;
  }

  get url() {
    return `mqtt://127.0.0.1:${this.port}`;
  }

  async start() {
    this.#running = new Running("mosquitto", ["-c", this.#folder.file("conf")]);
    await this.#running.shows(/ running\n/);
  }

  async stop() {
    this.#running?.kill("SIGTERM");
    await this.#running?.exited;
    await this.#running?.[Symbol.asyncDispose]();
  }

  /** Mosquitto's own client, which prints each topic and message on a line. */
  async subscribe(topic: string) {
    const id = crypto.randomUUID();
    const client = new Running("mosquitto_sub", [...this.#place, "-v", "-i", id, "-t", topic]);
    await this.#running?.shows(new RegExp(`Sending SUBACK to ${id}`));
    return client;
  }

  publish(topic: string, message: string | object, ...flags: string[]) {
    const input = typeof message === "string" ? message : JSON.stringify(message);
    return run("mosquitto_pub", [...this.#place, "-q", "1", "-s", "-t", topic, ...flags], {
      input,
    });
  }

  async [Symbol.asyncDispose]() {
    await this.stop();
    this.#folder[Symbol.dispose]();
  }

  get #place() {
    return ["-h", "127.0.0.1", "-p", `${this.port}`];
  }
}
