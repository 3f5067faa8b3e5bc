<?xml version="1.0" encoding="utf-8" standalone="yes"?>
<c74object name="pt.clarinet" module="pytimbre" category="pytimbre">
  <digest>A voice of the physical clarinet</digest>
  <description>The physical clarinet. It sounds from the daemon, not from the patch. For its sound as a signal, use pt.clarinet~.</description>
  <inletlist>
    <inlet id="0">
      <digest>pitch and velocity (0 ends the note), or a message. Overlapping notes are slurred</digest>
    </inlet>
    <inlet id="1">
      <digest>breath, 0 to 1. Until it is sent, velocity sets the dynamic</digest>
    </inlet>
    <inlet id="2">
      <digest>lip, 0 (firm, dark) to 1 (loose, bright). Default 0.5</digest>
    </inlet>
  </inletlist>
  <outletlist>
    <outlet id="0">
      <digest>whatever was subscribed to</digest>
    </outlet>
  </outletlist>
  <objarglist>
    <objarg name="argument 1" optional="1" type="atom">
      <digest>the voice, 1 to 16 (default 1), or a name for a free one</digest>
    </objarg>
  </objarglist>
  <methodlist>
    <method name="glide">
      <digest>glide SECONDS: how long a slur slides. Every other setting in the OSC reference is sent in the same way</digest>
    </method>
    <method name="subscribe">
      <digest>subscribe MEMBER: have a setting or descriptor sent</digest>
    </method>
    <method name="reset">
      <digest>reset: go back to the config file and the current preset</digest>
    </method>
  </methodlist>
</c74object>
