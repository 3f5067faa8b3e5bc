<?xml version="1.0" encoding="utf-8" standalone="yes"?>
<?xml-stylesheet href="./_c74_ref.xsl" type="text/xsl"?>
<c74object name="pt.connect" module="pytimbre" category="pytimbre">
  <digest>The connection to the daemon</digest>
  <description>The connection that every other pt. object uses. You can start the daemon before or after the patch. The patch sends its settings whenever the daemon starts. Errors are shown under the light.</description>
  <metadatalist>
    <metadata name="author">The pytimbre developers</metadata>
    <metadata name="tag">pytimbre</metadata>
  </metadatalist>
  <inletlist>
    <inlet id="0" type="anything">
      <digest>any OSC message</digest>
      <description>any OSC message, as its address and arguments</description>
    </inlet>
  </inletlist>
  <outletlist>
    <outlet id="0" type="anything">
      <digest>1 while the daemon answers</digest>
      <description>1 while the daemon answers, otherwise 0</description>
    </outlet>
    <outlet id="1" type="anything">
      <digest>an error</digest>
      <description>an error: its address and its text</description>
    </outlet>
  </outletlist>
  <objarglist>
    <objarg name="argument-1" optional="1" type="atom">
      <digest>port (default 9440)</digest>
      <description>port (default 9440)</description>
    </objarg>
    <objarg name="argument-2" optional="1" type="atom">
      <digest>host (default 127.0.0.1)</digest>
      <description>host (default 127.0.0.1)</description>
    </objarg>
    <objarg name="argument-3" optional="1" type="atom">
      <digest>the port for replies (default 9441)</digest>
      <description>the port for replies (default 9441)</description>
    </objarg>
  </objarglist>
  <methodlist />
  <seealsolist />
</c74object>
