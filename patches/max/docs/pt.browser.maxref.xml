<?xml version="1.0" encoding="utf-8" standalone="yes"?>
<c74object name="pt.browser" module="pytimbre" category="pytimbre">
  <digest>Browse a source's descriptors</digest>
  <description>Every descriptor of a source: click one to see what it means and how it moves. Then give its name to pt.listen.</description>
  <inletlist>
    <inlet id="0">
      <digest>a descriptor's name</digest>
    </inlet>
  </inletlist>
  <outletlist>
    <outlet id="0">
      <digest>its value</digest>
    </outlet>
  </outletlist>
  <objarglist>
    <objarg name="argument 1" optional="1" type="atom">
      <digest>the source: clarinet, input, tap, a further one such as input2, or a name</digest>
    </objarg>
  </objarglist>
  <methodlist />
</c74object>
