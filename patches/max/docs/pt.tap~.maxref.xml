<?xml version="1.0" encoding="utf-8" standalone="yes"?>
<c74object name="pt.tap~" module="pytimbre" category="pytimbre">
  <digest>Makes a signal a source</digest>
  <description>Lets the daemon measure any signal in the patch. The sound is not played, and nothing is delayed.</description>
  <inletlist>
    <inlet id="0">
      <digest>a signal</digest>
    </inlet>
  </inletlist>
  <outletlist />
  <objarglist>
    <objarg name="argument 1" optional="1" type="atom">
      <digest>the tap, 1 to 8 (default 1), which is then the source tap, tap2 and so on. Or a name for a free one, which is then the source's name</digest>
    </objarg>
    <objarg name="argument 2" optional="1" type="atom">
      <digest>added to the number (default 0). pt.follower~ uses taps 9 to 16</digest>
    </objarg>
  </objarglist>
  <methodlist />
</c74object>
