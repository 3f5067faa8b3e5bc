<?xml version="1.0" encoding="utf-8" standalone="yes"?>
<c74object name="pt.listen" module="pytimbre" category="pytimbre">
  <digest>One descriptor as a stream</digest>
  <description>One descriptor of one source, as a stream of numbers. pt.browser shows all that there are.</description>
  <inletlist />
  <outletlist>
    <outlet id="0">
      <digest>the value</digest>
    </outlet>
  </outletlist>
  <objarglist>
    <objarg name="argument 1" optional="1" type="atom">
      <digest>the source: clarinet, input, tap, a further one such as input2, or a name</digest>
    </objarg>
    <objarg name="argument 2" optional="1" type="atom">
      <digest>the descriptor, such as brightness, rms, f0, flux or odd</digest>
    </objarg>
    <objarg name="argument 3" optional="1" type="atom">
      <digest>and on: options, each with a value: rate (60 Hz), rise and fall (0 s), gate (-120 dB), scale (none, fixed or adaptive), low, high, adapt (30 s)</digest>
    </objarg>
  </objarglist>
  <methodlist />
</c74object>
