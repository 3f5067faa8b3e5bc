<?xml version="1.0" encoding="utf-8" standalone="yes"?>
<c74object name="pt.object" module="pytimbre" category="pytimbre">
  <digest>Any object of the daemon</digest>
  <description>Any object of the daemon, by the names in the OSC reference. The other pt. objects are made of it. It only watches until it is sent a setting or a note, and then takes its object over.</description>
  <inletlist>
    <inlet id="0">
      <digest>a member and its arguments. Settings are kept, and sent again after a restart</digest>
    </inlet>
  </inletlist>
  <outletlist>
    <outlet id="0">
      <digest>what the daemon sends: a member and its values</digest>
    </outlet>
    <outlet id="1">
      <digest>the object that it stands for and its number, or none 0</digest>
    </outlet>
    <outlet id="2">
      <digest>the kept settings, after dump</digest>
    </outlet>
  </outletlist>
  <objarglist>
    <objarg name="argument 1" optional="1" type="atom">
      <digest>daemon, clarinet, input, tap or follower</digest>
    </objarg>
    <objarg name="argument 2" optional="1" type="atom">
      <digest>its number (default 1), or a name for a free one</digest>
    </objarg>
    <objarg name="argument 3" optional="1" type="atom">
      <digest>added to the number (default 0)</digest>
    </objarg>
  </objarglist>
  <methodlist>
    <method name="subscribe">
      <digest>subscribe MEMBER OPTIONS: have its values sent</digest>
    </method>
    <method name="unsubscribe">
      <digest>unsubscribe MEMBER: stop that</digest>
    </method>
    <method name="mirror">
      <digest>mirror MEMBER: subscribe to a setting, and keep it as the daemon has it</digest>
    </method>
    <method name="dump">
      <digest>dump: give the kept settings, to be saved with a patch</digest>
    </method>
  </methodlist>
</c74object>
