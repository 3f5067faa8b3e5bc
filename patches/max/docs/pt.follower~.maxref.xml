<?xml version="1.0" encoding="utf-8" standalone="yes"?>
<?xml-stylesheet href="./_c74_ref.xsl" type="text/xsl"?>
<c74object name="pt.follower~" module="pytimbre" category="pytimbre">
  <digest>Gives a sound a brightness</digest>
  <description>Gives a sound the brightness that you ask for, or a player's. The filter runs here, with no delay. If the daemon goes away, it fades to bypass.</description>
  <metadatalist>
    <metadata name="author">The pytimbre developers</metadata>
    <metadata name="tag">pytimbre</metadata>
  </metadatalist>
  <inletlist>
    <inlet id="0" type="signal">
      <digest>the sound</digest>
      <description>the sound, mono or left</description>
    </inlet>
    <inlet id="1" type="signal">
      <digest>right</digest>
      <description>right</description>
    </inlet>
    <inlet id="2" type="anything">
      <digest>messages</digest>
      <description>messages, and every other follower setting</description>
    </inlet>
  </inletlist>
  <outletlist>
    <outlet id="0" type="signal">
      <digest>the shaped sound</digest>
      <description>the shaped sound</description>
    </outlet>
    <outlet id="1" type="signal">
      <digest>right</digest>
      <description>right</description>
    </outlet>
    <outlet id="2" type="anything">
      <digest>whatever was subscribed to</digest>
      <description>whatever was subscribed to: goal, achieved, reach, playhead</description>
    </outlet>
  </outletlist>
  <objarglist>
    <objarg name="argument-1" optional="1" type="atom">
      <digest>the follower</digest>
      <description>the follower, 1 to 8 (default 1), or a name for a free one</description>
    </objarg>
  </objarglist>
  <methodlist>
    <method name="target">
      <arglist>
        <arg name="hz" type="atom" />
      </arglist>
      <digest>a brightness to hold while no curve plays</digest>
      <description>target HZ: a brightness to hold while no curve plays</description>
    </method>
    <method name="curve">
      <arglist>
        <arg name="name" type="atom" />
      </arglist>
      <digest>from the library</digest>
      <description>curve NAME: from the library, or a file's path from the patch's folder</description>
    </method>
    <method name="play">
      <arglist />
      <digest>play the curve by time</digest>
      <description>play: play the curve by time. There are also stop, loop 1, speed and seek</description>
    </method>
    <method name="mode">
      <arglist />
      <digest>give each note the next recorded note's shape</digest>
      <description>mode note: give each note the next recorded note's shape. Or live: follow the leader. Or time</description>
    </method>
    <method name="note">
      <arglist>
        <arg name="pitch" type="atom" />
        <arg name="velocity" type="atom" />
        <arg name="seconds" type="atom" />
      </arglist>
      <digest>tell note mode of a note</digest>
      <description>note PITCH VELOCITY SECONDS: tell note mode of a note, or of each note of a chord. The duration may be left out</description>
    </method>
    <method name="leader">
      <arglist>
        <arg name="source" type="atom" />
      </arglist>
      <digest>whom live mode follows (default input)</digest>
      <description>leader SOURCE: whom live mode follows (default input)</description>
    </method>
    <method name="relative">
      <arglist />
      <digest>move the curve into this sound's reach</digest>
      <description>relative 1: move the curve into this sound's reach</description>
    </method>
    <method name="depth">
      <arglist>
        <arg name="amount" type="atom" />
      </arglist>
      <digest>0 is a bypass</digest>
      <description>depth AMOUNT: 0 is a bypass, 1 the curve, and up to 4 exaggerates</description>
    </method>
  </methodlist>
  <seealsolist />
</c74object>
