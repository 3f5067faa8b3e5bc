<?xml version="1.0" encoding="utf-8" standalone="yes"?>
<?xml-stylesheet href="./_c74_ref.xsl" type="text/xsl"?>
<c74object name="pt.wind" module="pytimbre" category="pytimbre">
  <digest>A voice's wind-controller mapping</digest>
  <description>Sets how a wind controller plays a voice. The daemon listens to MIDI ports directly. What you set here is made safe, so that no scene changes it. The mapping is saved with the patch.</description>
  <metadatalist>
    <metadata name="author">The pytimbre developers</metadata>
    <metadata name="tag">pytimbre</metadata>
  </metadatalist>
  <inletlist>
    <inlet id="0" type="anything">
      <digest>a MIDI message (status</digest>
      <description>a MIDI message (status, data, data), or any setting</description>
    </inlet>
  </inletlist>
  <outletlist>
    <outlet id="0" type="anything">
      <digest>the mapping settings and the controls' values as they change</digest>
      <description>the mapping settings and the controls' values as they change</description>
    </outlet>
  </outletlist>
  <objarglist>
    <objarg name="argument-1" optional="1" type="atom">
      <digest>the voice</digest>
      <description>the voice, 1 to 16 (default 1), or a name to get a free one</description>
    </objarg>
  </objarglist>
  <methodlist>
    <method name="profile">
      <arglist>
        <arg name="name" type="atom" />
      </arglist>
      <digest>a controller's profile</digest>
      <description>profile NAME: a controller's profile, such as wx5</description>
    </method>
    <method name="channel">
      <arglist />
      <digest>respond to every MIDI channel</digest>
      <description>channel all: respond to every MIDI channel. By default, voice N responds to channel N</description>
    </method>
    <method name="passing_time">
      <arglist>
        <arg name="seconds" type="atom" />
      </arglist>
      <digest>skip slurred notes shorter than this</digest>
      <description>passing_time SECONDS: skip slurred notes shorter than this</description>
    </method>
  </methodlist>
  <seealsolist />
</c74object>
