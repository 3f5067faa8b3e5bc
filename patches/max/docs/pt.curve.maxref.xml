<?xml version="1.0" encoding="utf-8" standalone="yes"?>
<?xml-stylesheet href="./_c74_ref.xsl" type="text/xsl"?>
<c74object name="pt.curve" module="pytimbre" category="pytimbre">
  <digest>A follower's curve</digest>
  <description>The curve that a follower plays. Pick one from the library, load a recording, record the input or a tap, or draw. The reach strip rises where the goal was too bright, and dips where it was too dark. The panel is saved with the patch.</description>
  <metadatalist>
    <metadata name="author">The pytimbre developers</metadata>
    <metadata name="tag">pytimbre</metadata>
  </metadatalist>
  <inletlist>
    <inlet id="0" type="anything">
      <digest>messages</digest>
      <description>messages, and every other follower setting</description>
    </inlet>
  </inletlist>
  <outletlist>
    <outlet id="0" type="anything">
      <digest>what the follower sends</digest>
      <description>what the follower sends</description>
    </outlet>
  </outletlist>
  <objarglist>
    <objarg name="argument-1" optional="1" type="atom">
      <digest>the follower</digest>
      <description>the follower, 1 to 8 (default 1), or a name to get a free one</description>
    </objarg>
    <objarg name="argument-2" optional="1" type="atom">
      <digest>the tap that from tap records</digest>
      <description>the tap that from tap records: its number (default 1) or name</description>
    </objarg>
  </objarglist>
  <methodlist>
    <method name="curve">
      <arglist>
        <arg name="name" type="atom" />
      </arglist>
      <digest>load a curve from the library</digest>
      <description>curve NAME: load a curve from the library, or a file from the patch's folder</description>
    </method>
    <method name="undo">
      <arglist />
      <digest>undo the last stroke or load</digest>
      <description>undo: undo the last stroke or load</description>
    </method>
    <method name="keep">
      <arglist />
      <digest>write the curve into the patch's folder</digest>
      <description>keep: write the curve into the patch's folder, for use on another computer. You may add a name</description>
    </method>
    <method name="save">
      <arglist>
        <arg name="name" type="atom" />
      </arglist>
      <digest>write the curve into the library</digest>
      <description>save NAME: write the curve into the library</description>
    </method>
  </methodlist>
  <seealsolist />
</c74object>
