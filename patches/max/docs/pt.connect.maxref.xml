<?xml version="1.0" encoding="utf-8" standalone="yes"?>
<c74object name="pt.connect" module="pytimbre" category="pytimbre">
  <digest>The connection to the daemon</digest>
  <description>The one connection that every other pt. object uses. Start it before or after the daemon: whenever the daemon appears, the patch gives it its settings again.</description>
  <inletlist>
    <inlet id="0">
      <digest>any OSC message, as its address and arguments</digest>
    </inlet>
  </inletlist>
  <outletlist>
    <outlet id="0">
      <digest>1 while the daemon answers, otherwise 0</digest>
    </outlet>
    <outlet id="1">
      <digest>an error: its address and words</digest>
    </outlet>
  </outletlist>
  <objarglist>
    <objarg name="argument 1" optional="1" type="atom">
      <digest>port (default 9440)</digest>
    </objarg>
    <objarg name="argument 2" optional="1" type="atom">
      <digest>host (default 127.0.0.1)</digest>
    </objarg>
    <objarg name="argument 3" optional="1" type="atom">
      <digest>the port for replies (default 9441)</digest>
    </objarg>
  </objarglist>
  <methodlist />
</c74object>
