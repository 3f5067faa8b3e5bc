<?xml version="1.0" encoding="utf-8" standalone="yes"?>
<c74object name="pt.sampler~" module="pytimbre" category="pytimbre">
  <digest>A flat sampler to be shaped</digest>
  <description>A small sampler, flat on purpose: something for pt.follower~ to shape. It plays a sawtooth until you give it a sample. Its settings are saved with the patch.</description>
  <inletlist>
    <inlet id="0">
      <digest>pitch and velocity (0 ends the note), or a message</digest>
    </inlet>
  </inletlist>
  <outletlist>
    <outlet id="0">
      <digest>the sound</digest>
    </outlet>
  </outletlist>
  <objarglist />
  <methodlist>
    <method name="open">
      <digest>open FILE: play a WAV or AIFF of yours, by its path from the patch's folder. With no file, it asks</digest>
    </method>
    <method name="root">
      <digest>root PITCH: what that sample sounds (default 60)</digest>
    </method>
    <method name="loop">
      <digest>loop 1 FROM TO: loop the sample, with a crossfade, between two times in seconds. Without them, all of it</digest>
    </method>
    <method name="chords">
      <digest>chords 1: play up to 8 notes at once (default 0: one line)</digest>
    </method>
    <method name="velocity">
      <digest>velocity 1: let velocity set the level (default 0)</digest>
    </method>
  </methodlist>
</c74object>
