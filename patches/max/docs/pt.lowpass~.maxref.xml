<?xml version="1.0" encoding="utf-8" standalone="yes"?>
<c74object name="pt.lowpass~" module="pytimbre" category="pytimbre">
  <digest>The follower's filter</digest>
  <description>The follower's filter: a 2nd-order Butterworth low-pass that glides without zipper noise. pt.follower~ steers two of them.</description>
  <inletlist>
    <inlet id="0">
      <digest>a signal</digest>
    </inlet>
    <inlet id="1">
      <digest>messages</digest>
    </inlet>
  </inletlist>
  <outletlist>
    <outlet id="0">
      <digest>the filtered signal</digest>
    </outlet>
  </outletlist>
  <objarglist />
  <methodlist>
    <method name="cutoff">
      <digest>cutoff HZ: the corner</digest>
    </method>
    <method name="gain">
      <digest>gain FACTOR: the make-up gain</digest>
    </method>
    <method name="ceiling">
      <digest>ceiling FACTOR: the most that the peak may rise</digest>
    </method>
    <method name="mix">
      <digest>mix SHARE: 0 to 1. With 0, as at first, it is a bypass</digest>
    </method>
  </methodlist>
</c74object>
