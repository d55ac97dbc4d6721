// Logs beacons and identifications, and sends nothing: deno run -A log_beacons.ts /dev/ttyUSB0
import { all, any, hasDest, isUFrame, Station } from "@ax25/ax";

const [port = "sim:"] = Deno.args;
const station = await Station.open({ ports: { radio: port } });

station.router.on(
  all(isUFrame, any(hasDest("ID"), hasDest("BEACON"))),
  (frame) => console.log(`${new Date().toISOString()} ${frame}`),
);
