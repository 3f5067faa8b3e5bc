<?xml version="1.0" encoding="utf-8" standalone="yes"?>
<?xml-stylesheet href="./_c74_ref.xsl" type="text/xsl"?>
<c74object name="pt.follower~" module="pytimbre" category="pytimbre">
  <digest>Gives a sound a brightness</digest>
  <description>Gives a sound the brightness that you ask for, or a player's. The filter runs in the patch, with no delay. If the daemon stops, the filter fades to bypass.</description>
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
      <digest>the right channel</digest>
      <description>the right channel</description>
    </inlet>
    <inlet id="2" type="anything">
      <digest>messages</digest>
      <description>messages, and every other follower setting</description>
    </inlet>
  </inletlist>
  <outletlist>
    <outlet id="0" type="signal">
      <digest>the shaped sound</digest>
      <description>the shaped sound, mono or left</description>
    </outlet>
    <outlet id="1" type="signal">
      <digest>the right channel</digest>
      <description>the right channel</description>
    </outlet>
    <outlet id="2" type="anything">
      <digest>the values that you subscribed to</digest>
      <description>the values that you subscribed to: goal, achieved, reach, playhead</description>
    </outlet>
  </outletlist>
  <objarglist>
    <objarg name="argument-1" optional="1" type="atom">
      <digest>the follower</digest>
      <description>the follower, 1 to 8 (default 1), or a name to get a free one</description>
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
      <digest>load a curve from the library</digest>
      <description>curve NAME: load a curve from the library, or a file from the patch's folder</description>
    </method>
    <method name="play">
      <arglist />
      <digest>play the curve from the start</digest>
      <description>play: play the curve from the start. See also stop, loop 1, speed and seek</description>
    </method>
    <method name="mode">
      <arglist />
      <digest>give each note the shape of the curve's next note</digest>
      <description>mode note: give each note the shape of the curve's next note. mode live follows the leader, and mode time plays the curve</description>
    </method>
    <method name="note">
      <arglist>
        <arg name="pitch" type="atom" />
        <arg name="velocity" type="atom" />
        <arg name="seconds" type="atom" />
      </arglist>
      <digest>send each note that you play</digest>
      <description>note PITCH VELOCITY SECONDS: send each note that you play, for note mode. The duration is optional</description>
    </method>
    <method name="leader">
      <arglist>
        <arg name="source" type="atom" />
      </arglist>
      <digest>what live mode follows (default input)</digest>
      <description>leader SOURCE: what live mode follows (default input)</description>
    </method>
    <method name="relative">
      <arglist />
      <digest>fit the curve under this sound's own brightness</digest>
      <description>relative 1: fit the curve under this sound's own brightness</description>
    </method>
    <method name="depth">
      <arglist>
        <arg name="amount" type="atom" />
      </arglist>
      <digest>0 bypasses</digest>
      <description>depth AMOUNT: 0 bypasses, 1 is normal, up to 4 exaggerates</description>
    </method>
    <method name="max_boost">
      <arglist>
        <arg name="db" type="atom" />
      </arglist>
      <digest>how far it may brighten (default 18)</digest>
      <description>max_boost DB: how far it may brighten (default 18). 0 only darkens</description>
    </method>
  </methodlist>
  <seealsolist />
</c74object>
