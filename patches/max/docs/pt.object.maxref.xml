<?xml version="1.0" encoding="utf-8" standalone="yes"?>
<?xml-stylesheet href="./_c74_ref.xsl" type="text/xsl"?>
<c74object name="pt.object" module="pytimbre" category="pytimbre">
  <digest>Any object of the daemon</digest>
  <description>Any object of the daemon, by the names in the OSC reference. The other pt. objects are made of it. It only watches until it is sent a setting or a note, and then takes its object over.</description>
  <metadatalist>
    <metadata name="author">The pytimbre developers</metadata>
    <metadata name="tag">pytimbre</metadata>
  </metadatalist>
  <inletlist>
    <inlet id="0" type="anything">
      <digest>a member and its arguments</digest>
      <description>a member and its arguments. Settings are kept, and sent again after a restart</description>
    </inlet>
  </inletlist>
  <outletlist>
    <outlet id="0" type="anything">
      <digest>what the daemon sends</digest>
      <description>what the daemon sends: a member and its values</description>
    </outlet>
    <outlet id="1" type="anything">
      <digest>the object that it stands for and its number</digest>
      <description>the object that it stands for and its number, or none 0</description>
    </outlet>
    <outlet id="2" type="anything">
      <digest>the kept settings</digest>
      <description>the kept settings, after dump</description>
    </outlet>
  </outletlist>
  <objarglist>
    <objarg name="argument-1" optional="0" type="atom">
      <digest>daemon</digest>
      <description>daemon, clarinet, input, tap or follower</description>
    </objarg>
    <objarg name="argument-2" optional="1" type="atom">
      <digest>its number (default 1)</digest>
      <description>its number (default 1), or a name for a free one</description>
    </objarg>
    <objarg name="argument-3" optional="1" type="atom">
      <digest>added to the number (default 0)</digest>
      <description>added to the number (default 0)</description>
    </objarg>
  </objarglist>
  <methodlist>
    <method name="subscribe">
      <arglist>
        <arg name="member" type="atom" />
        <arg name="options" type="atom" />
      </arglist>
      <digest>have its values sent</digest>
      <description>subscribe MEMBER OPTIONS: have its values sent</description>
    </method>
    <method name="unsubscribe">
      <arglist>
        <arg name="member" type="atom" />
      </arglist>
      <digest>stop that</digest>
      <description>unsubscribe MEMBER: stop that</description>
    </method>
    <method name="mirror">
      <arglist>
        <arg name="member" type="atom" />
      </arglist>
      <digest>subscribe to a setting</digest>
      <description>mirror MEMBER: subscribe to a setting, and keep it as the daemon has it</description>
    </method>
    <method name="dump">
      <arglist />
      <digest>give the kept settings</digest>
      <description>dump: give the kept settings, to be saved with a patch</description>
    </method>
  </methodlist>
  <seealsolist />
</c74object>
