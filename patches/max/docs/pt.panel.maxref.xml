<?xml version="1.0" encoding="utf-8" standalone="yes"?>
<?xml-stylesheet href="./_c74_ref.xsl" type="text/xsl"?>
<c74object name="pt.panel" module="pytimbre" category="pytimbre">
  <digest>A performer's panel for a voice</digest>
  <description>A performer's panel for one voice. Its sliders also show what a wind controller does, and bass makes the voice a bass clarinet. The settings are saved with the patch, but a microphone is not saved as the leader.</description>
  <metadatalist>
    <metadata name="author">The pytimbre developers</metadata>
    <metadata name="tag">pytimbre</metadata>
  </metadatalist>
  <inletlist>
    <inlet id="0" type="anything">
      <digest>the same notes and messages as pt.clarinet</digest>
      <description>the same notes and messages as pt.clarinet, and those below</description>
    </inlet>
  </inletlist>
  <outletlist>
    <outlet id="0" type="anything">
      <digest>the panel's settings as they change</digest>
      <description>the panel's settings as they change, the values that you subscribed to, and panic at any panic</description>
    </outlet>
  </outletlist>
  <objarglist>
    <objarg name="argument-1" optional="1" type="atom">
      <digest>the voice</digest>
      <description>the voice, 1 to 16 (default 1), or a name to get a free one</description>
    </objarg>
  </objarglist>
  <methodlist>
    <method name="preset">
      <arglist>
        <arg name="name" type="atom" />
      </arglist>
      <digest>recall a preset</digest>
      <description>preset NAME: recall a preset. A number means the preset whose name starts with it</description>
    </method>
    <method name="save_preset">
      <arglist>
        <arg name="name" type="atom" />
      </arglist>
      <digest>save every voice and follower as a preset</digest>
      <description>save_preset NAME: save every voice and follower as a preset</description>
    </method>
    <method name="panic">
      <arglist />
      <digest>silence everything</digest>
      <description>panic: silence everything, as PANIC does</description>
    </method>
  </methodlist>
  <seealsolist>
    <seealso name="pt.clarinet" />
  </seealsolist>
</c74object>
