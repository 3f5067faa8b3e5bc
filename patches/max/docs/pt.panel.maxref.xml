<?xml version="1.0" encoding="utf-8" standalone="yes"?>
<c74object name="pt.panel" module="pytimbre" category="pytimbre">
  <digest>A performer's panel for a voice</digest>
  <description>A performer's panel for one voice. Its sliders also show what a wind controller does. Its settings are saved with the patch.</description>
  <inletlist>
    <inlet id="0">
      <digest>the same as pt.clarinet</digest>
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
  <methodlist />
</c74object>
