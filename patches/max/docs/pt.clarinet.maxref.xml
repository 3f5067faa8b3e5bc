<?xml version="1.0" encoding="utf-8" standalone="yes"?>
<?xml-stylesheet href="./_c74_ref.xsl" type="text/xsl"?>
<c74object name="pt.clarinet" module="pytimbre" category="pytimbre">
  <digest>A voice of the physical clarinet</digest>
  <description>The physical clarinet. The daemon plays it through its own audio device. To get the sound as a signal in your patch, use pt.clarinet~.</description>
  <metadatalist>
    <metadata name="author">The pytimbre developers</metadata>
    <metadata name="tag">pytimbre</metadata>
  </metadatalist>
  <inletlist>
    <inlet id="0" type="anything">
      <digest>pitch and velocity (0 ends the note)</digest>
      <description>pitch and velocity (0 ends the note), or a message. Overlapping notes are slurred</description>
    </inlet>
    <inlet id="1" type="anything">
      <digest>breath</digest>
      <description>breath, 0 to 1. Until it is sent, velocity sets the dynamic</description>
    </inlet>
    <inlet id="2" type="anything">
      <digest>lip</digest>
      <description>lip, 0 (firm, dark) to 1 (loose, bright). Default 0.5</description>
    </inlet>
  </inletlist>
  <outletlist>
    <outlet id="0" type="anything">
      <digest>the values that you subscribed to</digest>
      <description>the values that you subscribed to</description>
    </outlet>
  </outletlist>
  <objarglist>
    <objarg name="argument-1" optional="1" type="atom">
      <digest>the voice</digest>
      <description>the voice, 1 to 16 (default 1), or a name to get a free one</description>
    </objarg>
  </objarglist>
  <methodlist>
    <method name="glide">
      <arglist>
        <arg name="seconds" type="atom" />
      </arglist>
      <digest>how long the pitch slides in a slur</digest>
      <description>glide SECONDS: how long the pitch slides in a slur. Every other setting in the OSC reference is sent in the same way</description>
    </method>
    <method name="target">
      <arglist>
        <arg name="hz" type="atom" />
      </arglist>
      <digest>a brightness to hold</digest>
      <description>target HZ: a brightness to hold, or 0 for none</description>
    </method>
    <method name="curve">
      <arglist>
        <arg name="name" type="atom" />
      </arglist>
      <digest>give each note the shape of a curve's next note</digest>
      <description>curve NAME: give each note the shape of a curve's next note. Name a curve in the library or the patch's folder, or none</description>
    </method>
    <method name="leader">
      <arglist>
        <arg name="source" type="atom" />
      </arglist>
      <digest>let a singer or player play the voice</digest>
      <description>leader SOURCE: let a singer or player play the voice: input, tap, tap2 and so on, the name of a pt.tap~, or none</description>
    </method>
    <method name="subscribe">
      <arglist>
        <arg name="member" type="atom" />
      </arglist>
      <digest>send a setting or descriptor to the outlet</digest>
      <description>subscribe MEMBER: send a setting or descriptor to the outlet</description>
    </method>
    <method name="safe">
      <arglist>
        <arg name="setting" type="atom" />
      </arglist>
      <digest>keep a setting from being changed by a preset</digest>
      <description>safe SETTING 1: keep a setting from being changed by a preset. 0 ends that</description>
    </method>
    <method name="reset">
      <arglist />
      <digest>go back to the config file and the last preset that was recalled</digest>
      <description>reset: go back to the config file and the last preset that was recalled</description>
    </method>
  </methodlist>
  <seealsolist>
    <seealso name="pt.clarinet~" />
    <seealso name="pt.tap~" />
  </seealsolist>
</c74object>
