<?xml version="1.0" encoding="utf-8" standalone="yes"?>
<?xml-stylesheet href="./_c74_ref.xsl" type="text/xsl"?>
<c74object name="pt.sampler~" module="pytimbre" category="pytimbre">
  <digest>A flat sampler to be shaped</digest>
  <description>A small sampler with an unchanging tone, for pt.follower~ to shape. It plays a sawtooth until you give it a sample. Its settings are saved with the patch, and a panic ends its notes.</description>
  <metadatalist>
    <metadata name="author">The pytimbre developers</metadata>
    <metadata name="tag">pytimbre</metadata>
  </metadatalist>
  <inletlist>
    <inlet id="0" type="anything">
      <digest>pitch and velocity (0 ends the note)</digest>
      <description>pitch and velocity (0 ends the note), or a message</description>
    </inlet>
  </inletlist>
  <outletlist>
    <outlet id="0" type="signal">
      <digest>the sound</digest>
      <description>the sound, mono or left</description>
    </outlet>
    <outlet id="1" type="signal">
      <digest>the right channel</digest>
      <description>the right channel, or the same sound for a mono sample</description>
    </outlet>
  </outletlist>
  <objarglist />
  <methodlist>
    <method name="open">
      <arglist>
        <arg name="file" type="atom" />
      </arglist>
      <digest>play a mono or stereo WAV or AIFF file</digest>
      <description>open FILE: play a mono or stereo WAV or AIFF file. The path starts from the patch's folder. With no file, a dialog opens</description>
    </method>
    <method name="keep">
      <arglist />
      <digest>have the daemon copy the sample into the patch's folder</digest>
      <description>keep: have the daemon copy the sample into the patch's folder, and play it from there</description>
    </method>
    <method name="release">
      <arglist>
        <arg name="ms" type="atom" />
      </arglist>
      <digest>how long a note takes to die away (default 60)</digest>
      <description>release MS: how long a note takes to die away (default 60)</description>
    </method>
    <method name="root">
      <arglist>
        <arg name="pitch" type="atom" />
      </arglist>
      <digest>the MIDI pitch of your sample (default 60)</digest>
      <description>root PITCH: the MIDI pitch of your sample (default 60)</description>
    </method>
    <method name="loop">
      <arglist>
        <arg name="from" type="atom" />
        <arg name="to" type="atom" />
      </arglist>
      <digest>loop the sample</digest>
      <description>loop 1 FROM TO: loop the sample, with a crossfade, between two times in seconds. With no times, the whole sample loops. Applies from the next note</description>
    </method>
    <method name="chords">
      <arglist />
      <digest>play up to 8 notes at once (default 0</digest>
      <description>chords 1: play up to 8 notes at once (default 0: one at a time)</description>
    </method>
    <method name="velocity">
      <arglist />
      <digest>let velocity set the level (default 0)</digest>
      <description>velocity 1: let velocity set the level (default 0)</description>
    </method>
  </methodlist>
  <seealsolist>
    <seealso name="pt.follower~" />
  </seealsolist>
</c74object>
