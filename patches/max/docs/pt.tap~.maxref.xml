<?xml version="1.0" encoding="utf-8" standalone="yes"?>
<?xml-stylesheet href="./_c74_ref.xsl" type="text/xsl"?>
<c74object name="pt.tap~" module="pytimbre" category="pytimbre">
  <digest>Sends a signal to be analysed</digest>
  <description>Lets the daemon measure any signal in the patch. The sound is not played, and nothing is delayed.</description>
  <metadatalist>
    <metadata name="author">The pytimbre developers</metadata>
    <metadata name="tag">pytimbre</metadata>
  </metadatalist>
  <inletlist>
    <inlet id="0" type="signal">
      <digest>a signal</digest>
      <description>a signal</description>
    </inlet>
  </inletlist>
  <outletlist />
  <objarglist>
    <objarg name="argument-1" optional="1" type="atom">
      <digest>the tap</digest>
      <description>the tap, 1 to 8 (default 1). Other objects call it tap, tap2 and so on. Or give a name to get any free tap, and use that name as the source</description>
    </objarg>
    <objarg name="argument-2" optional="1" type="atom">
      <digest>an offset that is added to the number (default 0)</digest>
      <description>an offset that is added to the number (default 0). pt.follower~ uses taps 9 to 16</description>
    </objarg>
  </objarglist>
  <methodlist />
  <seealsolist>
    <seealso name="pt.follower~" />
  </seealsolist>
</c74object>
