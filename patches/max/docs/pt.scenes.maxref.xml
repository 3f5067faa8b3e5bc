<?xml version="1.0" encoding="utf-8" standalone="yes"?>
<?xml-stylesheet href="./_c74_ref.xsl" type="text/xsl"?>
<c74object name="pt.scenes" module="pytimbre" category="pytimbre">
  <digest>The scenes of a piece</digest>
  <description>Steps through the scenes of a piece. A scene is a preset of every voice and follower, kept in the folder presets beside the saved patch. Scenes go in the order of their names, so start each name with a number.</description>
  <metadatalist>
    <metadata name="author">The pytimbre developers</metadata>
    <metadata name="tag">pytimbre</metadata>
  </metadatalist>
  <inletlist>
    <inlet id="0" type="anything">
      <digest>a scene's number</digest>
      <description>a scene's number, or a message</description>
    </inlet>
  </inletlist>
  <outletlist>
    <outlet id="0" type="anything">
      <digest>preset and the scene's name</digest>
      <description>preset and the scene's name, and the panel's other values as they change</description>
    </outlet>
  </outletlist>
  <objarglist />
  <methodlist>
    <method name="next">
      <arglist />
      <digest>recall the next scene</digest>
      <description>next: recall the next scene</description>
    </method>
    <method name="previous">
      <arglist />
      <digest>recall the scene before this one</digest>
      <description>previous: recall the scene before this one</description>
    </method>
    <method name="preset">
      <arglist>
        <arg name="name" type="atom" />
      </arglist>
      <digest>recall a scene by its name or number</digest>
      <description>preset NAME: recall a scene by its name or number</description>
    </method>
    <method name="save_preset">
      <arglist>
        <arg name="name" type="atom" />
      </arglist>
      <digest>save a scene</digest>
      <description>save_preset NAME: save a scene. One that is saved over is kept in presets/replaced</description>
    </method>
    <method name="fade">
      <arglist>
        <arg name="seconds" type="atom" />
      </arglist>
      <digest>how long a scene takes to arrive (default 0)</digest>
      <description>fade SECONDS: how long a scene takes to arrive (default 0)</description>
    </method>
    <method name="panic">
      <arglist />
      <digest>silence everything</digest>
      <description>panic: silence everything</description>
    </method>
  </methodlist>
  <seealsolist />
</c74object>
