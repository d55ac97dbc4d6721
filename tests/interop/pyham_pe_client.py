"""Uses an AGW server through pyham_pe, and prints what it is told, one JSON list a line."""
import json
import queue
import sys

import pe
import pe.app
import pe.connect
import pe.monitor

events = queue.Queue()


def tell(*event):
    print(json.dumps(event), flush=True)
    events.put(event[0])


def wait_for(name):
    while events.get(timeout=60) != name:
        pass


class Monitor(pe.monitor.Monitor):
    def monitored_unproto(self, port, call_from, call_to, text, data):
        tell("unproto", port, call_from, call_to, data.decode())

    def monitored_own(self, port, call_from, call_to, text, data):
        if "<UI" in text:
            tell("own", call_from, data.decode())


class Replies(pe.ReceiveHandler):
    def callsign_registered(self, callsign, success):
        tell("registered", callsign, success)

    def callsign_heard_on_port(self, port, heard):
        if heard:
            tell("heard", heard.callsign, heard.last_heard_ts is not None)


class Link(pe.connect.Connection):
    @classmethod
    def query_accept(cls, port, call_from, call_to):
        return True

    def connected(self):
        tell("connected", self.call_from, self.call_to, self.incoming)
        self.send_data(b"from\x00python\r")

    def data_received(self, pid, data):
        tell("data", pid, data.decode())
        if self.incoming:
            self.close()

    def disconnected(self):
        tell("ended", self.state.name)


app = pe.app.Application()
app.use_monitor(Monitor())
app.use_custom_handler(Replies())
app.start("127.0.0.1", int(sys.argv[1]))
try:
    tell("ready", app.version_info, app.get_port_info(), app.get_port_caps(0).max_frame)
    app.enable_monitoring = True
    app.register_callsigns("N0PY")
    wait_for("registered")
    app.send_unproto(0, "N0PY", "CQ", "hello", ["N0DIG"])
    wait_for("unproto")
    app.engine.ask_callsigns_heard_on_port(0)
    wait_for("heard")
    app.open_connection(0, "N0PY", "N0BBS")
    wait_for("ended")
    wait_for("ended")
    app.open_connection(0, "N0PY", "N0GONE")
    wait_for("ended")
finally:
    app.stop()
