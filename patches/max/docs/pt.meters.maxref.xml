<?xml version="1.0" encoding="utf-8" standalone="yes"?>
<c74object name="pt.meters" module="pytimbre" category="pytimbre">
  <digest>Level, brightness and pitch</digest>
  <description>Level, brightness and pitch of any source.</description>
  <inletlist />
  <outletlist />
  <objarglist>
    <objarg name="argument 1" optional="1" type="atom">
      <digest>the source: clarinet, input, tap, a further one such as input2, or a name</digest>
    </objarg>
  </objarglist>
  <methodlist />
</c74object>
