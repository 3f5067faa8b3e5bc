<?xml version="1.0" encoding="utf-8" standalone="yes"?>
<c74object name="pt.follower~" module="pytimbre" category="pytimbre">
  <digest>Gives a sound a brightness</digest>
  <description>Gives a sound the brightness that you ask for, or a player's. The filter runs here, with no delay. If the daemon goes away, it fades to bypass.</description>
  <inletlist>
    <inlet id="0">
      <digest>the sound, mono or left</digest>
    </inlet>
    <inlet id="1">
      <digest>right</digest>
    </inlet>
    <inlet id="2">
      <digest>messages, and every other follower setting</digest>
    </inlet>
  </inletlist>
  <outletlist>
    <outlet id="0">
      <digest>the shaped sound</digest>
    </outlet>
    <outlet id="1">
      <digest>right</digest>
    </outlet>
    <outlet id="2">
      <digest>whatever was subscribed to: goal, achieved, reach, playhead</digest>
    </outlet>
  </outletlist>
  <objarglist>
    <objarg name="argument 1" optional="1" type="atom">
      <digest>the follower, 1 to 8 (default 1), or a name for a free one</digest>
    </objarg>
  </objarglist>
  <methodlist>
    <method name="target">
      <digest>target HZ: a brightness to hold while no curve plays</digest>
    </method>
    <method name="curve">
      <digest>curve NAME: from the library, or a file's path from the patch's folder</digest>
    </method>
    <method name="play">
      <digest>play: play the curve by time. There are also stop, loop 1, speed and seek</digest>
    </method>
    <method name="mode">
      <digest>mode note: give each note the next recorded note's shape. Or live: follow the leader. Or time</digest>
    </method>
    <method name="note">
      <digest>note PITCH VELOCITY SECONDS: tell note mode of a note, or of each note of a chord. The duration may be left out</digest>
    </method>
    <method name="leader">
      <digest>leader SOURCE: whom live mode follows (default input)</digest>
    </method>
    <method name="relative">
      <digest>relative 1: move the curve into this sound's reach</digest>
    </method>
    <method name="depth">
      <digest>depth AMOUNT: 0 is a bypass, 1 the curve, and up to 4 exaggerates</digest>
    </method>
  </methodlist>
</c74object>
