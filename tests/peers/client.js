// Plays a note over a WebSocket, and prints the last value of each address once it has heard the pitch for a while.
const osc = require("osc");

const port = new osc.WebSocketPort({ url: `ws://127.0.0.1:${process.argv[2]}` });
const heard = {};
let pitched = 0;

port.on("ready", () => {
  for (const name of ["lip", "f0"]) port.socket.send(JSON.stringify({ COMMAND: "LISTEN", DATA: `/clarinet/${name}` }));
  port.send({ address: "/daemon/subscribe", args: ["/clarinet/chroma"] });
  const packets = [
    { address: "/clarinet/lip", args: [0.75] },
    { address: "/clarinet/note", args: [69, 100] },
  ];
  port.send({ timeTag: osc.timeTag(0), packets });
});
port.on("message", ({ address, args }) => {
  heard[address] = args;
  if (address === "/clarinet/f0" && args[0] > 0 && ++pitched === 20) {
    console.log(JSON.stringify(heard));
    port.close();
  }
});
port.open();
