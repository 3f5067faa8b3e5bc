<?xml version="1.0" encoding="utf-8" standalone="yes"?>
<c74object name="pt.notes" module="pytimbre" category="pytimbre">
  <digest>The notes heard in a source</digest>
  <description>The notes that the daemon hears in a source.</description>
  <inletlist />
  <outletlist>
    <outlet id="0">
      <digest>an onset, with its RMS level</digest>
    </outlet>
    <outlet id="1">
      <digest>a new note: MIDI pitch, level</digest>
    </outlet>
    <outlet id="2">
      <digest>a note has ended: pitch, duration, attack time and release time (s), level, brightness (Hz)</digest>
    </outlet>
    <outlet id="3">
      <digest>the way into this note: articulation (0 is joined), legato (1 is seamless)</digest>
    </outlet>
  </outletlist>
  <objarglist>
    <objarg name="argument 1" optional="1" type="atom">
      <digest>the source: clarinet, input, tap, a further one such as input2, or a name</digest>
    </objarg>
  </objarglist>
  <methodlist />
</c74object>
