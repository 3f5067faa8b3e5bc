<?xml version="1.0" encoding="utf-8" standalone="yes"?>
<c74object name="pt.clarinet~" module="pytimbre" category="pytimbre">
  <digest>A clarinet voice as a signal</digest>
  <description>The clarinet's sound inside the patch, for a reverb or a recording. The voice leaves the daemon's speakers, and the daemon needs no audio device.</description>
  <inletlist>
    <inlet id="0">
      <digest>the same as pt.clarinet, and delay</digest>
    </inlet>
    <inlet id="1">
      <digest>breath, 0 to 1</digest>
    </inlet>
    <inlet id="2">
      <digest>lip, 0 to 1</digest>
    </inlet>
  </inletlist>
  <outletlist>
    <outlet id="0">
      <digest>the sound</digest>
    </outlet>
    <outlet id="1">
      <digest>whatever was subscribed to, and gaps: how many have been concealed</digest>
    </outlet>
  </outletlist>
  <objarglist>
    <objarg name="argument 1" optional="1" type="atom">
      <digest>the voice, 1 to 16 (default 1), or a name for a free one</digest>
    </objarg>
    <objarg name="argument 2" optional="1" type="atom">
      <digest>the delay in ms (default 20)</digest>
    </objarg>
  </objarglist>
  <methodlist>
    <method name="delay">
      <digest>delay MS: 5 to 150. Raise it if gaps keeps counting</digest>
    </method>
  </methodlist>
</c74object>
