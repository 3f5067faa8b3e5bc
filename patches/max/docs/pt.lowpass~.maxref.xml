<?xml version="1.0" encoding="utf-8" standalone="yes"?>
<?xml-stylesheet href="./_c74_ref.xsl" type="text/xsl"?>
<c74object name="pt.lowpass~" module="pytimbre" category="pytimbre">
  <digest>The follower's filter</digest>
  <description>The follower's filter: a 2nd-order Butterworth low-pass and a high shelf, which glide without zipper noise. pt.follower~ controls two of them.</description>
  <metadatalist>
    <metadata name="author">The pytimbre developers</metadata>
    <metadata name="tag">pytimbre</metadata>
  </metadatalist>
  <inletlist>
    <inlet id="0" type="signal">
      <digest>a signal</digest>
      <description>a signal</description>
    </inlet>
    <inlet id="1" type="anything">
      <digest>messages</digest>
      <description>messages</description>
    </inlet>
  </inletlist>
  <outletlist>
    <outlet id="0" type="signal">
      <digest>the filtered signal</digest>
      <description>the filtered signal</description>
    </outlet>
  </outletlist>
  <objarglist />
  <methodlist>
    <method name="cutoff">
      <arglist>
        <arg name="hz" type="atom" />
      </arglist>
      <digest>the cutoff frequency</digest>
      <description>cutoff HZ: the cutoff frequency</description>
    </method>
    <method name="gain">
      <arglist>
        <arg name="factor" type="atom" />
      </arglist>
      <digest>the make-up gain</digest>
      <description>gain FACTOR: the make-up gain</description>
    </method>
    <method name="ceiling">
      <arglist>
        <arg name="factor" type="atom" />
      </arglist>
      <digest>the most that the peak</digest>
      <description>ceiling FACTOR: the most that the peak, or with a boost the level, may rise</description>
    </method>
    <method name="mix">
      <arglist>
        <arg name="share" type="atom" />
      </arglist>
      <digest>0 to 1</digest>
      <description>mix SHARE: 0 to 1. At 0, the default, the filter is bypassed</description>
    </method>
    <method name="shelf">
      <arglist>
        <arg name="hz" type="atom" />
      </arglist>
      <digest>the shelf's corner</digest>
      <description>shelf HZ: the shelf's corner</description>
    </method>
    <method name="boost">
      <arglist>
        <arg name="db" type="atom" />
      </arglist>
      <digest>the shelf's height (default 0)</digest>
      <description>boost DB: the shelf's height (default 0)</description>
    </method>
    <method name="filter">
      <arglist>
        <arg name="values" type="atom" />
      </arglist>
      <digest>everything at once</digest>
      <description>filter VALUES: everything at once, as a follower sends it</description>
    </method>
  </methodlist>
  <seealsolist>
    <seealso name="pt.follower~" />
  </seealsolist>
</c74object>
