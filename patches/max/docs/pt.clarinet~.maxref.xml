<?xml version="1.0" encoding="utf-8" standalone="yes"?>
<?xml-stylesheet href="./_c74_ref.xsl" type="text/xsl"?>
<c74object name="pt.clarinet~" module="pytimbre" category="pytimbre">
  <digest>A clarinet voice as a signal</digest>
  <description>The clarinet's sound inside the patch, for a reverb or a recording. The voice no longer plays through the daemon's speakers, so the daemon needs no audio device.</description>
  <metadatalist>
    <metadata name="author">The pytimbre developers</metadata>
    <metadata name="tag">pytimbre</metadata>
  </metadatalist>
  <inletlist>
    <inlet id="0" type="anything">
      <digest>the same notes and messages as pt.clarinet</digest>
      <description>the same notes and messages as pt.clarinet, and delay</description>
    </inlet>
    <inlet id="1" type="anything">
      <digest>breath</digest>
      <description>breath, 0 to 1</description>
    </inlet>
    <inlet id="2" type="anything">
      <digest>lip</digest>
      <description>lip, 0 to 1</description>
    </inlet>
  </inletlist>
  <outletlist>
    <outlet id="0" type="signal">
      <digest>the sound</digest>
      <description>the sound</description>
    </outlet>
    <outlet id="1" type="anything">
      <digest>the values that you subscribed to</digest>
      <description>the values that you subscribed to, and gaps: the number of dropouts so far</description>
    </outlet>
  </outletlist>
  <objarglist>
    <objarg name="argument-1" optional="1" type="atom">
      <digest>the voice</digest>
      <description>the voice, 1 to 16 (default 1), or a name to get a free one</description>
    </objarg>
    <objarg name="argument-2" optional="1" type="atom">
      <digest>the delay in ms (default 20)</digest>
      <description>the delay in ms (default 20)</description>
    </objarg>
  </objarglist>
  <methodlist>
    <method name="delay">
      <arglist>
        <arg name="ms" type="atom" />
      </arglist>
      <digest>5 to 150</digest>
      <description>delay MS: 5 to 150. Raise it if gaps keeps rising</description>
    </method>
  </methodlist>
  <seealsolist>
    <seealso name="pt.clarinet" />
  </seealsolist>
</c74object>
