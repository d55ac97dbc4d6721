import { type Transport, TRANSPORT_PATIENCE } from "../base/streams.ts";
import type { InterfaceContext } from "../ports/common/interface.ts";

export { type Transport, TRANSPORT_PATIENCE };

export type TransportContext =
  & Pick<InterfaceContext, "clock" | "signal" | "notice">
  & Partial<Pick<InterfaceContext, "dropped">>;

export type OpenTransport = (context: TransportContext) => Promise<Transport>;
