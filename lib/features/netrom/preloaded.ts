// Importing this makes NET/ROM start with no wait for a file, which virtual time would run past.
import { registerNetRom } from "../../station/netrom_slot.ts";
import { Service } from "./service.ts";

registerNetRom((host, settings) => new Service(host, settings));
